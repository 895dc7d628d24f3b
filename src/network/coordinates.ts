import type { AttributeColumn, Network } from './network.ts';

export interface Coordinates {
  /** NaN where a node has no position. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Whether x and y are longitude and latitude, in degrees. */
  readonly geographic: boolean;
}

/** Node positions, from the attributes longitude and latitude, else x and y, in any letter case. */
export function coordinates(network: Network): Coordinates | undefined {
  const column = (pattern: RegExp) =>
    [...network.attributes].find(([name, values]) => pattern.test(name) && values.some(Number.isFinite))?.[1];
  const pairs: [AttributeColumn?, AttributeColumn?][] = [
    [column(/^(longitude|long?|lng)$/i), column(/^lat(itude)?$/i)],
    [column(/^x$/i), column(/^y$/i)],
  ];
  const numbers = (values: AttributeColumn) =>
    Float64Array.from(values, (value) => (typeof value === 'number' ? value : Number.NaN));
  for (const [index, [x, y]] of pairs.entries()) {
    if (x && y) return { x: numbers(x), y: numbers(y), geographic: index === 0 };
  }
  return undefined;
}
