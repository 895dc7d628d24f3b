import { Purpose, Random } from '../../base/random.ts';
import { addScaled, normalise, type Operator } from './vectors.ts';

export interface LanczosOptions {
  /** Default: a fixed pseudo-random vector. */
  readonly start?: Float64Array;
  /** On the residual |A x - value x|, relative to the operator's norm. The value's error is about its square. */
  readonly tolerance?: number;
  readonly maxSteps?: number;
}

export interface LanczosResult {
  /** Never above the true eigenvalue. */
  readonly value: number;
  readonly converged: boolean;
  readonly steps: number;
  /** The unit eigenvector. It repeats the steps, so that only three vectors are ever held. */
  vector(): Float64Array;
}

/**
 * The largest eigenvalue, by sign, of a symmetric operator. The basis is not reorthogonalised: it loses
 * orthogonality only towards eigenvectors that have converged (Paige, 1976), which does not harm the largest.
 */
export function lanczos(size: number, operator: Operator, options: LanczosOptions = {}): LanczosResult {
  const { start = randomVector(size), tolerance = 1e-9, maxSteps = 50_000 } = options;
  const diagonal: number[] = [];
  const beside: number[] = [];
  let norm = 0;
  let nextCheck = 1;
  const advance = recurrence(operator, start);
  for (let steps = 1; ; steps++) {
    const { alpha, beta } = advance();
    diagonal.push(alpha);
    norm = Math.max(norm, Math.abs(alpha) + beta + (beside.at(-1) ?? 0));
    beside.push(beta);
    if (steps < nextCheck && steps < maxSteps && beta > tolerance * norm) continue;
    nextCheck = steps * 1.02;
    const { value, weights } = topOfTridiagonal(diagonal, beside, norm);
    const converged = beta * Math.abs(weights[steps - 1]) <= tolerance * norm;
    if (!converged && steps < maxSteps) continue;
    const vector = () => {
      const sum = new Float64Array(size);
      const again = recurrence(operator, start);
      for (const weight of weights) addScaled(sum, weight, again().basis);
      normalise(sum);
      return sum;
    };
    return { value, converged, steps, vector };
  }
}

function randomVector(size: number): Float64Array {
  const random = new Random(0, Purpose.linearAlgebra);
  return new Float64Array(size).map(() => random.uniform() - 0.5);
}

/** Each call gives the next basis vector, valid until the call after, and its row of the tridiagonal matrix. */
function recurrence(operator: Operator, start: Float64Array) {
  let previous = new Float64Array(start.length);
  let current = start.slice();
  let next = new Float64Array(start.length);
  let beta = 0;
  normalise(current);
  return () => {
    operator(current, next);
    const alpha = subtractAndProject(next, beta, previous, current);
    beta = Math.sqrt(subtractAndProject(next, alpha, current, next));
    const [scaled, factor] = [next, beta && 1 / beta];
    for (let i = 0; i < scaled.length; i++) scaled[i] *= factor;
    [previous, current, next] = [current, next, previous];
    return { alpha, beta, basis: previous };
  };
}

/** y -= factor x, then y · z, in one pass. */
function subtractAndProject(y: Float64Array, factor: number, x: Float64Array, z: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < y.length; i++) {
    y[i] -= factor * x[i];
    sum += y[i] * z[i];
  }
  return sum;
}

/** Bisects for the least shift at which (shift - T) is positive definite, then iterates with its inverse. */
function topOfTridiagonal(diagonal: number[], beside: number[], norm: number) {
  const { length } = diagonal;
  const weights = new Float64Array(length).fill(1);
  if (length === 1) return { value: diagonal[0], weights };
  const pivots = new Float64Array(length);
  const factorise = (shift: number) => {
    for (let i = 0; i < length; i++) {
      pivots[i] = shift - diagonal[i] - (i && (beside[i - 1] / pivots[i - 1]) * beside[i - 1]);
      if (!(pivots[i] > 0)) return false;
    }
    return true;
  };
  let [low, high] = [-2 * norm, 2 * norm];
  for (let halving = 0; halving < 56; halving++) {
    const middle = (low + high) / 2;
    if (factorise(middle)) high = middle;
    else low = middle;
  }
  factorise(high + 1e-15 * norm);
  for (let pass = 0; pass < 3; pass++) {
    for (let i = 1; i < length; i++) weights[i] += (beside[i - 1] / pivots[i - 1]) * weights[i - 1];
    weights[length - 1] /= pivots[length - 1];
    for (let i = length - 2; i >= 0; i--) weights[i] = (weights[i] + beside[i] * weights[i + 1]) / pivots[i];
    normalise(weights);
  }
  return { value: low, weights };
}
