import { InputError } from '../base/errors.ts';
import { degrees } from '../network/measures/degrees.ts';
import type { Network } from '../network/network.ts';
import { quote } from '../network/wording.ts';
import { columnOf, numbersOf, toNumber } from './selection.ts';

/** One way to part the nodes into classes. */
export interface Grouping {
  readonly by: string;
  readonly classes: { readonly label: string; readonly nodes: number }[];
  /** The class of each cell. */
  readonly ofCell: number[];
}

/** The engine tallies cells: sets of nodes that are alike in every grouping. */
export interface Cells {
  readonly ofNode: Uint32Array;
  readonly count: number;
  readonly groupings: Grouping[];
  /** Each cell's degree, if the nodes are grouped by degree. */
  readonly degrees?: number[];
}

interface Classes {
  readonly by: string;
  readonly labels: readonly string[];
  readonly ofNode: Uint32Array;
}

const FIELD = 'groupBy';
const MOST_CLASSES = 256;
/** With more degrees than this, each class spans a factor of two. */
const MOST_DEGREES = 8;
const NO_VALUE = '(none)';

export function cellsOf(groupBy: readonly string[], network: Network): Cells {
  const all = groupBy.map((text) => classesOf(text, network));
  const names = all.map(({ by }) => by);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice) throw new InputError(`\`groupBy\` names ${quote(twice)} twice. Keep one.`, FIELD);
  const degree = names.includes('degree') ? degrees(network) : undefined;

  const ofNode = new Uint32Array(network.nodeCount);
  let members: number[] = [];
  for (const keys of [...all.map((classes) => classes.ofNode), ...(degree ? [degree] : [])]) {
    const cells = new Map<number, number>();
    members = [];
    for (let node = 0; node < ofNode.length; node++) {
      const key = ofNode[node] + ofNode.length * keys[node];
      if (!cells.has(key)) cells.set(key, members.push(node) - 1);
      ofNode[node] = cells.get(key) as number;
    }
  }
  const groupings = all.map(({ by, labels, ofNode }): Grouping => {
    const sizes = labels.map(() => 0);
    for (const each of ofNode) sizes[each]++;
    const used = [...labels.keys()].filter((each) => sizes[each] > 0);
    const classes = used.map((each) => ({ label: labels[each], nodes: sizes[each] }));
    return { by, classes, ofCell: members.map((node) => used.indexOf(ofNode[node])) };
  });
  return { ofNode, count: members.length, groupings, ...(degree && { degrees: members.map((node) => degree[node]) }) };
}

/** `class`, or `age:18,65` for classes that start at those values. */
function classesOf(text: string, network: Network): Classes {
  const [, by = text, list] = (!network.attributes.has(text) && /^(.+):([^:]*)$/.exec(text)) || [];
  if (list !== undefined) {
    const cuts = list.split(',').map(toNumber);
    if (cuts.length < MOST_CLASSES && cuts.every((cut, at) => Number.isFinite(cut) && !(cut <= cuts[at - 1]))) {
      return ranges(by, numbersOf(network, by, FIELD), cuts);
    }
    throw new InputError(`\`groupBy\` has ${quote(text)}. After the colon, give rising numbers: age:18,65.`, FIELD);
  }
  const column = columnOf(network, by, FIELD);
  const values = [...new Set(column)].filter((value) => value !== null);
  if (by === 'degree' && values.length > MOST_DEGREES) {
    const powers = Array.from({ length: 33 }, (_, power) => 2 ** power);
    return ranges(by, column as readonly number[], powers);
  }
  if (values.length > MOST_CLASSES) {
    throw new InputError(
      `\`groupBy\`: ${quote(by)} has ${values.length} values, and the limit is ${MOST_CLASSES}. ` +
        'Cut numbers into ranges, as in age:18,65.',
      FIELD,
    );
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  values.sort((a, b) => (typeof a === 'number' && typeof b === 'number' ? a - b : compare(String(a), String(b))));
  const places = new Map([...values, null].map((value, at) => [value, at]));
  const ofNode = Uint32Array.from(column, (value) => places.get(value) as number);
  return { by, labels: [...values.map(String), NO_VALUE], ofNode };
}

/** Each range is labelled with the least and the greatest value in it. */
function ranges(by: string, values: ArrayLike<number>, cuts: readonly number[]): Classes {
  const spans = Array.from({ length: cuts.length + 1 }, () => [Infinity, -Infinity]);
  const ofNode = Uint32Array.from(values, (value) => {
    if (Number.isNaN(value)) return spans.length;
    const above = cuts.findIndex((cut) => value < cut);
    const range = above < 0 ? cuts.length : above;
    spans[range][0] = Math.min(spans[range][0], value);
    spans[range][1] = Math.max(spans[range][1], value);
    return range;
  });
  const labels = spans.map(([least, most]) => (least === most ? String(least) : `${least} to ${most}`));
  return { by, labels: [...labels, NO_VALUE], ofNode };
}
