import { addScaled, dot, normalise, type Operator } from './vectors.ts';

export interface Eigenpair {
  readonly value: number;
  /** Of length 1, and nowhere negative. */
  readonly vector: Float64Array;
  /** If false, the search ran out of steps and the pair is approximate. */
  readonly converged: boolean;
}

const TOLERANCE = 1e-11;
/** Numbers in the whole Krylov basis, which bounds both its memory and the cost of orthogonalising it. */
const BASIS_NUMBERS = 6e6;

/** The Perron pair of an irreducible matrix with no negative entry, by restarted Arnoldi iteration. */
export function perron(size: number, operator: Operator, maxSteps: number): Eigenpair {
  const width = Math.min(size, 30, Math.max(4, Math.floor(BASIS_NUMBERS / size)));
  const basis = Array.from({ length: width + 1 }, () => new Float64Array(size));
  let vector = new Float64Array(size).fill(1 / Math.sqrt(size));
  for (let work = 0; ; work += width * (1 + width / 10)) {
    basis[0].set(vector);
    const columns: Float64Array[] = [];
    for (let step = 0; step < width; step++) {
      const next = basis[step + 1];
      const column = new Float64Array(width + 1);
      columns.push(column);
      operator(basis[step], next);
      const length = Math.sqrt(dot(next, next));
      for (let row = 0; row <= step; row++) {
        column[row] = dot(basis[row], next);
        addScaled(next, -column[row], basis[row]);
      }
      column[step + 1] = normalise(next);
      const exhausted = column[step + 1] <= TOLERANCE * length;
      if (step === 0 && (exhausted || work >= maxSteps)) return { value: column[0], vector, converged: exhausted };
      if (exhausted) break;
    }
    vector = new Float64Array(size);
    rightmostVector(columns).forEach((weight, row) => {
      addScaled(vector, weight, basis[row]);
    });
    // Staying in the positive cone rules out every eigenvector but Perron's.
    for (let i = 0; i < size; i++) vector[i] = Math.abs(vector[i]);
    normalise(vector);
  }
}

/** A high power of a small matrix, shifted so that its rightmost eigenvalue dominates, applied to the first axis. */
function rightmostVector(columns: Float64Array[]): Float64Array {
  const side = columns.length;
  const shift = columns.reduce((most, column) => Math.max(most, ...column.map(Math.abs)), 0);
  let power = new Float64Array(side * side).map((_, cell) => columns[Math.floor(cell / side)][cell % side] / shift);
  for (let i = 0; i < side; i++) power[i * side + i] += 1;
  for (let squaring = 0; squaring < 24; squaring++) {
    const squared = new Float64Array(side * side);
    for (let column = 0; column < side * side; column += side) {
      for (let k = 0; k < side; k++) {
        for (let row = 0; row < side; row++) squared[column + row] += power[k * side + row] * power[column + k];
      }
    }
    normalise(squared);
    power = squared;
  }
  return power.subarray(0, side);
}
