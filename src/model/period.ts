import { InputError } from '../base/errors.ts';
import type { Period } from './dynamics.ts';

const MAX_STEPS = 2 ** 20;
const NEGLIGIBLE_TAIL = 2 ** -40;

/** The probabilities of a value at most, and of one above, some point. Each is accurate when it is small. */
type Tails = readonly [below: number, above: number];

export function periodMean(period: Period): number {
  switch (period.kind) {
    case 'fixed':
      return period.value;
    case 'exponential':
      return period.mean;
    case 'gamma':
      return period.shape * period.scale;
    case 'lognormal':
      return Math.exp(period.mu + period.sigma ** 2 / 2);
    case 'weibull':
      return period.scale * Math.exp(logGamma(1 + 1 / period.shape));
  }
}

/** The probability that the period lasts longer than `time`. */
export function periodSurvival(period: Period, time: number): number {
  return periodTails(period, time)[1];
}

/** The length that the period stays within with this probability. */
export function periodQuantile(period: Period, probability: number): number {
  if (period.kind === 'fixed') return period.value;
  if (probability <= 0) return 0;
  if (probability >= 1) return Infinity;
  const hazard = -Math.log1p(-probability);
  if (period.kind === 'exponential') return period.mean * hazard;
  if (period.kind === 'weibull') return period.scale * hazard ** (1 / period.shape);
  // Bisects the logarithm of the time, over all that a double can hold.
  let low = -745;
  let high = 709;
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    const [below, above] = periodTails(period, Math.exp(middle));
    if (probability < 0.5 ? below < probability : above > 1 - probability) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}

/**
 * Entry i is the probability that a stay in discrete time lasts more than i + 1 steps. The stay is the drawn length
 * rounded to the nearest whole step, halves upwards, and at least 1. The last entry is 0.
 */
export function stepSurvival(period: Period): Float64Array {
  const beyond = (steps: number) =>
    period.kind === 'fixed' ? Number(Math.round(period.value) > steps) : periodSurvival(period, steps + 0.5);
  if (beyond(MAX_STEPS) >= NEGLIGIBLE_TAIL) {
    throw new InputError(
      `This ${period.kind} period can last more than ${MAX_STEPS} steps, which discrete time does not allow. ` +
        'Use continuous time, longer steps or a period with a shorter tail.',
    );
  }
  const survival: number[] = [];
  for (let tail = beyond(1); tail >= NEGLIGIBLE_TAIL; tail = beyond(survival.length + 1)) survival.push(tail);
  return Float64Array.from([...survival, 0]);
}

function periodTails(period: Period, time: number): Tails {
  if (period.kind === 'fixed') return time < period.value ? [0, 1] : [1, 0];
  if (time <= 0) return [0, 1];
  switch (period.kind) {
    case 'exponential':
      return hazardTails(time / period.mean);
    case 'weibull':
      return hazardTails((time / period.scale) ** period.shape);
    case 'gamma':
      return gammaTails(period.shape, time / period.scale);
    case 'lognormal':
      return normalTails((Math.log(time) - period.mu) / period.sigma);
  }
}

function hazardTails(hazard: number): Tails {
  return [-Math.expm1(-hazard), Math.exp(-hazard)];
}

function normalTails(z: number): Tails {
  const outer = gammaTails(0.5, (z * z) / 2)[1] / 2;
  return z < 0 ? [outer, 1 - outer] : [1 - outer, outer];
}

/** The regularised incomplete gamma functions: by power series on the left, and continued fraction on the right. */
function gammaTails(shape: number, x: number): Tails {
  if (x === Infinity) return [1, 0];
  const factor = Math.exp(shape * Math.log(x) - x - logGamma(shape));
  if (x < shape + 1) {
    let sum = 0;
    for (let n = 1, term = 1 / shape; term > sum * Number.EPSILON; term *= x / (shape + n++)) sum += term;
    const below = Math.min(1, factor * sum);
    return [below, 1 - below];
  }
  if (factor === 0) return [1, 0];
  let denominator = x + 1 - shape;
  let forward = Infinity;
  let backward = 1 / denominator;
  let fraction = backward;
  for (let n = 1, change = 0; Math.abs(change - 1) > 4 * Number.EPSILON; n++) {
    const numerator = n * (shape - n);
    denominator += 2;
    backward = 1 / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    change = forward * backward;
    fraction *= change;
  }
  return [1 - factor * fraction, factor * fraction];
}

/** ln Γ(x) for x > 0: Stirling's series, after the recurrence has carried x to where that is exact to a double. */
export function logGamma(x: number): number {
  let product = 1;
  let z = x;
  for (; z < 16; z++) product *= z;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / z;
  return (z - 0.5) * Math.log(z) - z + Math.log(2 * Math.PI) / 2 + series - Math.log(product);
}
