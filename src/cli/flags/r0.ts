import { parseNumber } from '../../base/parse.ts';
import type { Flag } from '../command.ts';

/** For commands that pass their open scenario through `resolveR0`. */
export const r0Flag: Flag = {
  flags: '--r0 <number>',
  description: 'in place of --beta: solve for the beta that gives this R0 on the network',
  group: 'Model:',
  field: 'r0',
  parse: parseNumber,
  replaces: ['parameters.beta'],
};
