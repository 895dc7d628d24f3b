import type { Adjacency } from '../network.ts';

/** Writes the product of a matrix and `x` to every element of `out`. */
export type Operator = (x: Float64Array, out: Float64Array) => void;

/** The adjacency matrix: row v sums `x` over the neighbours of v, by weight if there are weights. */
export function adjacencyOperator({ offsets, neighbours, weights }: Adjacency): Operator {
  return (x, out) => {
    for (let node = 0, arc = 0; node < offsets.length - 1; node++) {
      const end = offsets[node + 1];
      let sum = 0;
      if (weights) for (; arc < end; arc++) sum += weights[arc] * x[neighbours[arc]];
      else for (; arc < end; arc++) sum += x[neighbours[arc]];
      out[node] = sum;
    }
  };
}

/** The summed weight, or the count, of each row's entries. */
export function rowSums(rows: Adjacency): Float64Array {
  const sums = new Float64Array(rows.offsets.length - 1);
  adjacencyOperator(rows)(new Float64Array(sums.length).fill(1), sums);
  return sums;
}

export function sum(x: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i];
  return total;
}

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** y += factor x */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

/** Scales `x` to length 1, unless it is 0, and returns the length that it had. */
export function normalise(x: Float64Array): number {
  const length = Math.sqrt(dot(x, x));
  const factor = length && 1 / length;
  for (let i = 0; i < x.length; i++) x[i] *= factor;
  return length;
}

/** Arcs that an eigenvalue search may visit. It counts work, not time, so that every machine gives one answer. */
const WORK_BUDGET = 2.5e9;
/** What the vector arithmetic of one step costs for each node, in arcs. */
const NODE_COST = 5;

/** How many products with this matrix an eigenvalue search may take. */
export function stepBudget({ offsets, neighbours }: Adjacency): number {
  const steps = WORK_BUDGET / (neighbours.length + NODE_COST * offsets.length);
  return Math.round(Math.min(50_000, Math.max(150, steps)));
}
