import { InputError } from '../base/errors.ts';
import { suggestion } from '../base/validate.ts';
import { nodeLabel } from '../network/labels.ts';
import { degrees } from '../network/measures/degrees.ts';
import type { AttributeColumn, Network } from '../network/network.ts';
import { quote, quoteList } from '../network/wording.ts';

type Value = AttributeColumn[number];

const CONDITION = /^\s*([^<>=!]*[^<>=!\s])\s*(<=|>=|!=|<|>|=)\s*(.*\S)\s*$/;
/** An "and" that another condition follows, so that one inside a value stays there. */
const AND = /\s+and\s+(?=[^\s<>=!]+\s*[<>=!])/;
const ORDERS: Record<string, (value: number, bound: number) => boolean> = {
  '<': (value, bound) => value < bound,
  '<=': (value, bound) => value <= bound,
  '>': (value, bound) => value > bound,
  '>=': (value, bound) => value >= bound,
};

/** A node attribute. `degree` is always the network's own, as a stored one may be out of date. */
export function columnOf(network: Network, name: string, field: string): AttributeColumn {
  const column = name === 'degree' ? Array.from(degrees(network)) : network.attributes.get(name);
  if (column) return column;
  const names = ['degree', ...network.attributes.keys()];
  const remedy = suggestion(name, names) || ` It has ${quoteList(names)}; \`network.nodes\` joins a table of more.`;
  throw new InputError(`\`${field}\`: the network has no node attribute ${quote(name)}.${remedy}`, field);
}

export function toNumber(value: Value): number {
  return typeof value === 'number' || (typeof value === 'string' && value.trim()) ? Number(value) : Number.NaN;
}

/** An attribute as numbers, with NaN where a node has no value. */
export function numbersOf(network: Network, name: string, field: string): Float64Array {
  return Float64Array.from(columnOf(network, name, field), (value, node) => {
    const number = toNumber(value);
    if (value === null || !Number.isNaN(number)) return number;
    throw new InputError(
      `\`${field}\` needs numbers, but the ${quote(name)} of node ${quote(nodeLabel(network, node))} is ${quote(String(value))}.`,
      field,
    );
  });
}

/** The value of a column that a user's text means. A text that means none is most likely a slip. */
export function valueFinder(column: AttributeColumn, name: string, field: string): (text: string) => Value[] {
  const values = [...new Set(column)].filter((value) => value !== null);
  return (text) => {
    const found = values.filter((value) => String(value) === text || value === toNumber(text));
    if (found.length > 0) return found;
    const known = quoteList(values.map(String));
    throw new InputError(
      `\`${field}\`: no node has ${quote(text)} as its ${quote(name)}. The values are ${known}.`,
      field,
    );
  };
}

/** The nodes, ascending, that meet conditions such as `class=3A|3B` or `age>=18 and age<65`. There is at least one. */
export function selectionOf(network: Network, text: string, field: string): Uint32Array {
  const tests = text.split(AND).map((condition) => testOf(network, condition, field));
  const nodes = new Uint32Array(network.nodeCount)
    .map((_, node) => node)
    .filter((node) => tests.every((is) => is(node)));
  if (nodes.length > 0) return nodes;
  throw new InputError(`\`${field}\`: no node meets ${quote(text)}. Widen the condition.`, field);
}

/** A node with no value meets no condition. */
function testOf(network: Network, condition: string, field: string): (node: number) => boolean {
  const [, name, relation, operand] = CONDITION.exec(condition) ?? [];
  if (!name || (relation in ORDERS && Number.isNaN(toNumber(operand)))) {
    throw new InputError(
      `\`${field}\`: ${quote(condition)} is not a condition. Write one such as class=3A, class=3A|3B or age>=65.`,
      field,
    );
  }
  if (relation in ORDERS) {
    const numbers = numbersOf(network, name, field);
    return (node) => ORDERS[relation](numbers[node], Number(operand));
  }
  const column = columnOf(network, name, field);
  const texts = column.includes(operand) ? [operand] : operand.split('|').map((each) => each.trim());
  const wanted = new Set(texts.flatMap(valueFinder(column, name, field)));
  return (node) => column[node] !== null && wanted.has(column[node]) === (relation === '=');
}
