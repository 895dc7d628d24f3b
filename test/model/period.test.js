import { expect, test } from 'vitest';
import { periodMean, periodQuantile, periodSurvival, stepSurvival } from '../../src/model/period.ts';

const PERIODS = [
  { kind: 'exponential', mean: 2 },
  { kind: 'gamma', shape: 0.3, scale: 2 },
  { kind: 'gamma', shape: 4, scale: 1.25 },
  { kind: 'gamma', shape: 5000, scale: 0.001 },
  { kind: 'lognormal', mu: 1, sigma: 0.5 },
  { kind: 'weibull', shape: 2, scale: 3 },
];

test.each([0.1, 2, 5, 80])('an Erlang period survives %d as its Poisson sum says', (x) => {
  const exact = Math.exp(-x) * (1 + x + x ** 2 / 2 + x ** 3 / 6);
  expect(periodSurvival({ kind: 'gamma', shape: 4, scale: 2 }, 2 * x) / exact).toBeCloseTo(1, 12);
});

test.each([
  [-1, 0.8413447460685429],
  [0, 0.5],
  [7, 1.279812543885835e-12],
])('a log-normal period has the normal tail at z = %d', (z, tail) => {
  expect(periodSurvival({ kind: 'lognormal', mu: 1, sigma: 2 }, Math.exp(1 + 2 * z)) / tail).toBeCloseTo(1, 12);
});

test.each(PERIODS)('quantiles invert the survival and average to the mean: %o', (period) => {
  for (const p of [2 ** -20, 0.3, 0.9, 1 - 2 ** -40])
    expect(periodSurvival(period, periodQuantile(period, p)) / (1 - p)).toBeCloseTo(1, 8);
  const quantiles = Array.from({ length: 500 }, (_, i) => periodQuantile(period, (i + 0.5) / 500));
  expect(quantiles.reduce((a, b) => a + b) / 500 / periodMean(period)).toBeCloseTo(1, 2);
});

test('stays in discrete time are rounded, and last at least one step', () => {
  expect([...stepSurvival({ kind: 'fixed', value: 0.2 })]).toEqual([0]);
  expect([...stepSurvival({ kind: 'fixed', value: 2.5 })]).toEqual([1, 1, 0]);
  expect(stepSurvival({ kind: 'exponential', mean: 2 })[1]).toBeCloseTo(Math.exp(-1.25), 14);
  expect(() => stepSurvival({ kind: 'fixed', value: 1e7 })).toThrow(/steps/);
});
