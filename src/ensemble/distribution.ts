import type { Counts } from '../engines/curves.ts';

/**
 * The spread of one count over runs, in whole numbers only. It depends on which values it has seen, never on
 * their order or grouping, so shards merge exactly.
 *
 * Its histogram keeps every distinct value while there are at most `capacity` of them. Past that, it keeps the
 * most leading bits that fit, of a value's distance from 0 or from `top`. So counts near either end stay exact,
 * and a narrow band, having few distinct values, keeps narrow bins.
 */
export interface Distribution {
  readonly count: number;
  readonly sum: bigint;
  readonly squares: bigint;
  readonly bits: number;
  /** Ascending; each stands for its bin by the edge that is nearest to 0 or `top`. */
  readonly values: Counts;
  readonly weights: Uint32Array;
}

export interface Grid {
  /** The greatest possible value; Infinity if there is none. */
  readonly top: number;
  readonly capacity: number;
}

type Histogram = Pick<Distribution, 'values' | 'weights'>;

const ALL_BITS = 32;
/** Sums of this many products of 16-bit halves are exact in a double. */
const EXACT_TERMS = 2 ** 20;
/** Counting beats sorting while the range of the values is within this many times their number. */
const COUNTING_RANGE = 16;

let counters = new Uint32Array(0);

/** Takes at least one value, and may reorder them. */
export function distributionOf(values: Counts, grid: Grid): Distribution {
  if (values.length > EXACT_TERMS) {
    const [first, rest] = [values.subarray(0, EXACT_TERMS), values.subarray(EXACT_TERMS)];
    return mergeDistributions(distributionOf(first, grid), distributionOf(rest, grid), grid);
  }
  return distributionOfHistogram(tally(values), values.length, grid);
}

/** @param count The sum of the weights, up to 2^20. */
export function distributionOfHistogram(histogram: Histogram, count: number, grid: Grid): Distribution {
  const { sum, squares } = sums(histogram);
  const { bits, values, weights } = shrink(histogram, ALL_BITS, grid);
  return { count, sum, squares, bits, values, weights };
}

export function mergeDistributions(a: Distribution, b: Distribution, grid: Grid): Distribution {
  const bits = Math.min(a.bits, b.bits);
  const [first, second] = [a, b].map((each) => (each.bits === bits ? each : coarsen(each, bits, grid)));
  const { bits: kept, values, weights } = shrink(interleave(first, second), bits, grid);
  return { count: a.count + b.count, sum: a.sum + b.sum, squares: a.squares + b.squares, bits: kept, values, weights };
}

/** The sample standard deviation, with n − 1; 0 for one run. */
export function standardDeviation({ count, sum, squares }: Distribution): number {
  return count < 2 ? 0 : Math.sqrt(Number(BigInt(count) * squares - sum * sum) / count / (count - 1));
}

/** The rank, from 1, of the least value that at least this percentage of the values do not exceed. */
export function quantileRank(percent: number, count: number): number {
  return Math.ceil((percent * count) / 100);
}

/** The middle of the bin that holds a quantile, and how far from it the quantile can be. */
export function quantile({ count, bits, values, weights }: Distribution, percent: number, { top }: Grid) {
  let bin = 0;
  for (let left = quantileRank(percent, count) - weights[0]; left > 0; left -= weights[bin]) bin++;
  const edge = values[bin];
  const error = (2 ** droppedBits(Math.min(edge, top - edge), bits) - 1) / 2;
  return { value: edge <= top - edge ? edge + error : edge - error, error };
}

function droppedBits(distance: number, bits: number): number {
  return bits === ALL_BITS ? 0 : Math.max(0, bitLength(distance) - bits);
}

function bitLength(value: number): number {
  return value < 2 ** 32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / 2 ** 32);
}

/** An array that is as wide as the widest of these. */
function arrayLike(length: number, ...others: Counts[]): Counts {
  return others.some((other) => other instanceof Float64Array) ? new Float64Array(length) : new Uint32Array(length);
}

function tally(all: Counts): Histogram {
  let least = all[0];
  let most = least;
  for (let i = 1; i < all.length; i++) {
    if (all[i] < least) least = all[i];
    if (all[i] > most) most = all[i];
  }
  const range = most - least + 1;
  if (range > COUNTING_RANGE * all.length) return gather(all.sort());
  if (counters.length < range) counters = new Uint32Array(2 * range);
  const seen = counters;
  let size = 0;
  for (let i = 0; i < all.length; i++) size += Number(seen[all[i] - least]++ === 0);
  const values = arrayLike(size, all);
  const weights = new Uint32Array(size);
  for (let offset = 0, bin = 0; bin < size; offset++) {
    if (seen[offset] === 0) continue;
    values[bin] = least + offset;
    weights[bin++] = seen[offset];
    seen[offset] = 0;
  }
  return { values, weights };
}

/** Joins the equal values of an ascending list, which it overwrites. */
function gather(sorted: Counts, given?: Uint32Array): Histogram {
  const weights = new Uint32Array(sorted.length);
  let last = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[last]) sorted[++last] = sorted[i];
    weights[last] += given ? given[i] : 1;
  }
  return { values: sorted.slice(0, last + 1), weights: weights.slice(0, last + 1) };
}

function sums({ values, weights }: Histogram) {
  if (values[values.length - 1] >= 2 ** 32) {
    const total = (power: bigint) =>
      weights.reduce((sum, weight, bin) => sum + BigInt(weight) * BigInt(values[bin]) ** power, 0n);
    return { sum: total(1n), squares: total(2n) };
  }
  let [sum, highs, mixed, lows] = [0, 0, 0, 0];
  for (let bin = 0; bin < values.length; bin++) {
    const high = values[bin] >>> 16;
    const low = values[bin] & 0xffff;
    sum += weights[bin] * values[bin];
    highs += weights[bin] * high * high;
    mixed += weights[bin] * high * low;
    lows += weights[bin] * low * low;
  }
  return { sum: BigInt(sum), squares: (BigInt(highs) << 32n) + (BigInt(mixed) << 17n) + BigInt(lows) };
}

function shrink(histogram: Histogram, bits: number, grid: Grid): Histogram & { bits: number } {
  const { values, weights } = histogram;
  if (values.length <= grid.capacity) return { bits, values, weights };
  const fewer = Math.min(bits, bitLength(values[values.length - 1])) - 1;
  return shrink(coarsen(histogram, fewer, grid), fewer, grid);
}

function coarsen({ values, weights }: Histogram, bits: number, { top }: Grid): Histogram {
  const edges = arrayLike(values.length, values);
  for (let bin = 0; bin < values.length; bin++) {
    const value = values[bin];
    const distance = Math.min(value, top - value);
    const dropped = droppedBits(distance, bits);
    const kept = distance < 2 ** 32 ? ((distance >>> dropped) << dropped) >>> 0 : distance - (distance % 2 ** dropped);
    edges[bin] = distance === value ? kept : top - kept;
  }
  return gather(edges, weights);
}

function interleave(a: Histogram, b: Histogram): Histogram {
  const [first, second] = [a.values, b.values];
  let size = first.length + second.length;
  for (let i = 0, j = 0; i < first.length && j < second.length; ) {
    const difference = first[i] - second[j];
    size -= Number(difference === 0);
    i += Number(difference <= 0);
    j += Number(difference >= 0);
  }
  const values = arrayLike(size, first, second);
  const weights = new Uint32Array(size);
  for (let bin = 0, i = 0, j = 0; bin < size; bin++) {
    const value = j === second.length || (i < first.length && first[i] < second[j]) ? first[i] : second[j];
    values[bin] = value;
    if (i < first.length && first[i] === value) weights[bin] += a.weights[i++];
    if (j < second.length && second[j] === value) weights[bin] += b.weights[j++];
  }
  return { values, weights };
}
