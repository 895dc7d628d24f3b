import { type Adjacency, incoming, type Network } from '../network.ts';

export interface DegreeStatistics {
  readonly mean: number;
  readonly meanSquared: number;
  /** ⟨k²⟩ / ⟨k⟩²: 1 when all degrees are equal. NaN without edges. */
  readonly heterogeneity: number;
  readonly min: number;
  readonly max: number;
  /** The degrees that occur, ascending, and the number of nodes with each. */
  readonly distribution: { readonly degrees: number[]; readonly counts: number[] };
}

/** The length of each row: out-degrees, in a directed network. */
export function degrees({ offsets }: Adjacency): Uint32Array {
  return offsets.slice(1).map((end, node) => end - offsets[node]);
}

/** V8 optimises many short calls sooner than one long loop. */
const BLOCK_ROWS = 4096;
const knownRows = new WeakMap<Uint32Array, { longest: number; squares: number }>();

/** The greatest length of a row, and the sum of the squares of all. */
export function rowLengths(offsets: Uint32Array): { readonly longest: number; readonly squares: number } {
  const known = knownRows.get(offsets);
  if (known) return known;
  const totals = { longest: 0, squares: 0 };
  for (let first = 0; first < offsets.length; first += BLOCK_ROWS)
    addRows(totals, offsets.subarray(first, first + BLOCK_ROWS + 1));
  knownRows.set(offsets, totals);
  return totals;
}

function addRows(totals: { longest: number; squares: number }, offsets: Uint32Array): void {
  let { longest, squares } = totals;
  for (let row = 1; row < offsets.length; row++) {
    const length = offsets[row] - offsets[row - 1];
    if (length > longest) longest = length;
    squares += length * length;
  }
  Object.assign(totals, { longest, squares });
}

export function degreeStatistics(rows: Adjacency): DegreeStatistics {
  const all = degrees(rows);
  const max = all.reduce((a, b) => Math.max(a, b), 0);
  const histogram = new Uint32Array(max + 1);
  for (let node = 0; node < all.length; node++) histogram[all[node]]++;
  const present = [...histogram.keys()].filter((degree) => histogram[degree] > 0);
  const moment = (power: number) => present.reduce((sum, k) => sum + histogram[k] * k ** power, 0) / all.length;
  const [mean, meanSquared] = [moment(1), moment(2)];
  const distribution = { degrees: present, counts: present.map((degree) => histogram[degree]) };
  return { mean, meanSquared, heterogeneity: meanSquared / mean ** 2, min: present[0], max, distribution };
}

/**
 * The correlation of the degrees at the two ends of an edge (Newman, 2002): of the source's out-degree with the
 * target's in-degree, if directed. NaN where either does not vary.
 */
export function assortativity(network: Network): number {
  const { offsets, neighbours } = network;
  const [from, to] = [degrees(network), degrees(incoming(network))];
  // A node of degree k is at the end of k arcs.
  const [[fromMean, fromSquares], [toMean, toSquares]] = [from, to].map((all) => {
    const mean = all.reduce((sum, k) => sum + k * k, 0) / neighbours.length;
    return [mean, all.reduce((sum, k) => sum + k * (k - mean) ** 2, 0)];
  });
  let products = 0;
  for (let node = 0; node < from.length; node++) {
    let sum = 0;
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) sum += to[neighbours[arc]] - toMean;
    products += (from[node] - fromMean) * sum;
  }
  return fromSquares && toSquares ? products / Math.sqrt(fromSquares * toSquares) : Number.NaN;
}
