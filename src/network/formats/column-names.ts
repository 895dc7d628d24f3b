import { recurs } from './header.ts';
import { isNumber } from './numbers.ts';
import type { Row } from './sample.ts';

const NODE = '(node|vertex|user|person|airport|station|city)?(id|name|label|index|code)?';
const SOURCE = new RegExp(`^${NODE}(source|src|from|origin|orig|start|sender|ego|caller|infector)${NODE}$`);
const TARGET = new RegExp(
  `^${NODE}(target|tgt|trg|dst|dest|destination|to|end|receiver|recipient|alter|callee|infectee)${NODE}$`,
);
const PAIRED_ENDINGS = ['12', 'ab', 'ij', 'uv', '01', 'xy'];
/** Words for a node, which no one gives to a node as its label. */
const ROLE =
  /^(node|vertex|id|name|person|user|friend|contact|neighbou?r|actor|author|follower|followee|parent|child|case|partner)s?$/;

export const WEIGHT_NAME = /^(w|weights?|values?)$/;
export const TIME_NAME = /^(t|ts|time|times?tamp|timestep|date|datetime|day|unixtime|unixts)$/;

/** A column's name without case, spaces and punctuation. */
export function folded(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

/** The columns that a header names as an edge's two ends. */
export function namedEnds(names: readonly string[]): [number, number] | undefined {
  return directedEnds(names) ?? pairedEnds(names);
}

export function directedEnds(names: readonly string[]): [number, number] | undefined {
  const keys = names.slice(0, 200).map(folded);
  const find = (...patterns: RegExp[]) =>
    patterns.map((pattern) => keys.findIndex((key) => pattern.test(key))).find((column) => column >= 0);
  // Beside "from" and "to", "source" is where the record came from, and "start" and "end" are times.
  for (const [first, second] of [
    ['source', 'target'],
    ['from', 'to'],
  ]) {
    if (keys.includes(first) && keys.includes(second)) return [keys.indexOf(first), keys.indexOf(second)];
  }
  const [source, target] = [SOURCE, TARGET].map((pattern) => find(new RegExp(`(?!^(start|end)$)${pattern.source}`)));
  return source === undefined || target === undefined ? undefined : [source, target];
}

/** Two names that differ in their last character, as node1 and node2, or i and j. */
function pairedEnds(names: readonly string[]): [number, number] | undefined {
  const keys = names.slice(0, 200).map(folded);
  for (const [source, key] of keys.entries()) {
    for (const [first, second] of PAIRED_ENDINGS) {
      const target = key.endsWith(first) && /^\p{L}/u.test(key) ? keys.indexOf(key.slice(0, -1) + second) : -1;
      if (target >= 0 && key !== 'x') return [source, target];
    }
  }
  return undefined;
}

/** Whether a row is surely the header of an edge table. `n1,n2` and `u,v` are not, above labels of their kind. */
export function isEdgeHeader(names: string[], below: readonly Row[] = []): boolean {
  const filled = names.filter(Boolean);
  if (filled.some(isNumber)) return false;
  // A title such as "Flights from one airport to another" has these words too.
  const prose = below.length > 0 && names.length > Math.max(...below.slice(0, 50).map(({ cells }) => cells.length)) + 1;
  if (directedEnds(names)) return !prose || names.some((name) => /^source$/i.test(name));
  const ends =
    pairedEnds(names) ?? (filled.length > 1 && filled.slice(0, 2).every((name) => ROLE.test(folded(name))) && [0, 1]);
  if (!ends || below.length === 0 || prose) return false;
  const shape = (cell = '') => (cell.length === 1 && /\p{L}/u.test(cell) ? 'letter' : cell.replace(/\d+/g, '9'));
  const cells = ends.map((column) => names[column]);
  const alike = below
    .slice(0, 200)
    .some((row) => ends.some((column) => shape(row.cells[column]) === shape(names[column])));
  const worded = cells.every((cell) => ROLE.test(folded(cell).replace(/[12ab]$/, '')) || cell.length === 1);
  const overNumbers = below
    .slice(0, 5)
    .every((row) => row.cells.some((cell, column) => /^[\d.]+$/.test(cell) && names[column]));
  return !alike && (worded || overNumbers) && !recurs(cells, below);
}
