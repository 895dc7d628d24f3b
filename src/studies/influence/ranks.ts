import { LineFit } from '../../base/line-fit.ts';

/** Values that agree to this many digits tie: equal centralities differ by rounding. */
const TIE = 1e-7;

/** Each value's rank, from 1 for the highest. Ties share the mean of their ranks. */
export function ranks(values: ArrayLike<number>): Float64Array {
  const order = Uint32Array.from({ length: values.length }, (_, index) => index).sort((a, b) => values[b] - values[a]);
  const ranked = new Float64Array(values.length);
  for (let first = 0, end = 0; first < order.length; first = end) {
    const lowest = values[order[first]] - TIE * Math.abs(values[order[first]]);
    do end++;
    while (end < order.length && values[order[end]] >= lowest);
    for (let at = first; at < end; at++) ranked[order[at]] = (first + end + 1) / 2;
  }
  return ranked;
}

/** Spearman's correlation, from two sets of ranks. Null if either does not vary. */
export function rankCorrelation(first: Float64Array, second: Float64Array): number | null {
  const line = new LineFit();
  for (let at = 0; at < first.length; at++) line.add(first[at], second[at]);
  return Number.isNaN(line.correlation) ? null : line.correlation;
}
