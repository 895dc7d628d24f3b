import type { Flag } from '../command.ts';
import { parseCount } from './parse.ts';

const group = 'Hardware:';

/** They fill `options.backend` and `options.threads`, as `openBackend` takes them. */
export const backendFlags: readonly Flag[] = [
  {
    flags: '--backend <name>',
    description: 'auto (default): a hardware GPU if there is one, else the CPU; webgpu: any adapter, software too',
    group,
    choices: ['auto', 'webgpu', 'cpu'],
  },
  { flags: '--threads <count>', description: 'threads of the CPU backend (default: all)', group, parse: parseCount },
];
