import { parseCount } from '../../base/parse.ts';
import type { Flag } from '../command.ts';

const group = 'Hardware:';

export const adapterFlag: Flag = {
  flags: '--adapter <name>',
  description: 'the GPU to use: its number in `epilane devices`, or part of its name',
  group,
};

export const runtimeFlag: Flag = {
  flags: '--runtime <name>',
  description: 'node (default), or chrome: run in headless Chrome, where only that reaches the GPU',
  group,
  choices: ['node', 'chrome'],
};

/** They fill `options.backend`, `options.threads` and `options.adapter`, as `openBackend` takes them. */
export const backendFlags: readonly Flag[] = [
  {
    flags: '--backend <name>',
    description: 'auto (default): a hardware GPU if there is one, else the CPU; webgpu: any adapter, software too',
    group,
    choices: ['auto', 'webgpu', 'cpu'],
  },
  { flags: '--threads <count>', description: 'threads of the CPU backend (default: all)', group, parse: parseCount },
  adapterFlag,
];
