import { type Result, simulate } from 'epilane';

const scenario = {
  network: 'ba:n=2000,m=3',
  model: 'sir',
  parameters: { beta: 0.1, gamma: 0.2 },
  runs: 256,
  until: 30,
};
const checksums: string[] = [];
for (const backend of ['cpu', 'webgpu'] as const) {
  const result: Result = await simulate(scenario, { backend });
  checksums.push(result.checksum);
}
document.body.innerHTML = '<output></output>';
document.body.firstChild?.appendChild(document.createTextNode(checksums.join(' ')));

// @ts-expect-error The types are real, not `any`.
export const mistyped = () => simulate(scenario, { backend: 'abacus' });
