import { parseCount, parseNumber } from '../../base/parse.ts';
import type { Flag } from '../command.ts';

const group = 'Runs:';

export const runsFlag: Flag = {
  flags: '--runs <count>',
  description: 'independent runs (default: 1024)',
  group,
  field: 'runs',
  parse: parseCount,
};

export const seedFlag: Flag = {
  flags: '--seed <integer>',
  description: 'random seed (default: 1)',
  group,
  field: 'seed',
  parse: parseNumber,
};

export const horizonFlags: readonly Flag[] = [
  {
    flags: '--until <time>',
    description: 'end time; may be left out for a model that ends by itself',
    group,
    field: 'until',
    parse: parseNumber,
  },
  {
    flags: '--every <time>',
    description: 'spacing of the recorded times (default: 1)',
    group,
    field: 'every',
    parse: parseNumber,
  },
];

export const runFlags: readonly Flag[] = [runsFlag, ...horizonFlags, seedFlag];
