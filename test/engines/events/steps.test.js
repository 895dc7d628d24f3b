// Geometric gaps over the arcs and steps of a stay, against closed forms. Each leaf of a star has only the centre.

import { expect, test } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { useBackends } from '../../support/backends.js';
import { expectMean } from '../../support/master-equation-checks.js';

const backends = useBackends();

const starOf = (leaves, beta, steps, runs) => ({
  network: `star:n=${leaves + 1}`,
  model: 'sir',
  algorithm: 'events',
  parameters: { beta },
  periods: { infectious: `fixed:${steps}` },
  infectedNodes: [0],
  until: steps + 1,
  runs,
});

// Gaps that mostly end on one arc, that pass many, that are too long for the guide table, and that are too long for steps.
const CASES = [
  [20, 0.3, 7],
  [3000, 1e-3, 5],
  [200_000, 1.5e-7, 9],
  [200_000, 4e-8, 9],
];

test.each(CASES)(
  '%i leaves with beta %d are infected in each of %i steps at the geometric rate',
  async (leaves, beta, steps) => {
    const runs = 60_000;
    const { incidence, summary } = await simulate(starOf(leaves, beta, steps, runs), { backend: backends.cpu });
    const binomial = (chance) => ({ mean: leaves * chance, variance: leaves * chance * (1 - chance) });
    for (let step = 1; step <= steps; step++)
      expectMean(incidence.mean[step] * (leaves + 1), binomial(beta * (1 - beta) ** (step - 1)), { runs });
    expect(incidence.mean[steps + 1]).toBe(0);
    const { mean, variance } = binomial(1 - (1 - beta) ** steps);
    expectMean(summary.finalSize.mean * (leaves + 1) - 1, { mean, variance }, { runs });
    const spread = (summary.finalSize.sd * (leaves + 1)) ** 2;
    expectMean(spread, { mean: variance, variance: 2 * variance ** 2 + variance }, { runs });
  },
);

test.each(CASES)('WebGPU repeats the CPU with %i leaves with beta %d', async (leaves, beta, steps) => {
  // Enough runs for some 30 infections at least.
  const scenario = starOf(leaves, beta, steps, Math.max(100, Math.ceil(30 / (leaves * beta * steps))));
  const [onCpu, onGpu] = [
    await simulate(scenario, { backend: backends.cpu }),
    await simulate(scenario, { backend: backends.webgpu }),
  ];
  expect(onCpu.summary.finalSize.max).toBeGreaterThan(onCpu.prevalence.mean[0]);
  expect(onGpu.checksum).toBe(onCpu.checksum);
});
