// Closed forms, and extremes of rate and size. The GPU repeats the CPU's runs: see gpu.test.js.
import { expect, test } from 'vitest';
import { Purpose, Random } from '../../../src/base/random.ts';
import { periodMean, periodQuantile, periodSurvival } from '../../../src/model/period.ts';
import { useBackends } from '../../support/backends.js';
import { EXTREMES, star } from '../../support/continuous-cases.js';
import { continuousJob, countsAt, simulate, withEngine } from '../../support/continuous-jobs.js';
import { contact, dynamicsOf, expiry, si, sir, sis, spontaneous } from '../../support/discrete-models.js';
import { expectChance, expectMean, total } from '../../support/master-equation-checks.js';
import { networkOf } from '../../support/networks.js';

const backends = useBackends();
const edge = networkOf(2, [[0, 1]]);
const run = (network, job) => simulate(backends.cpu, network, continuousJob(job));
const withPeriod = (beta, period) =>
  dynamicsOf('S I* R', [contact(0, 1, [1], beta), expiry(1, 2)], { periods: { 1: period } });
const count = (values, holds) => values.filter(holds).length;

/** With the chance that an edge of rate 0.5 does not transmit within the period. */
test.each([
  [{ kind: 'fixed', value: 3 }, Math.exp(-1.5)],
  [{ kind: 'exponential', mean: 3 }, 1 / 2.5],
  [{ kind: 'gamma', shape: 0.3, scale: 4 }, 3 ** -0.3],
  // 1 − √π x exp(x²) erfc(x), at x = 0.5.
  [{ kind: 'weibull', shape: 2, scale: 2 }, 1 - Math.sqrt(Math.PI) * 0.5 * Math.exp(0.25) * 0.4795001221869535],
  // By quadrature.
  [{ kind: 'lognormal', mu: Math.log(2), sigma: 1 }, 0.3817564648],
])('a period has its distribution, and an edge its chance to transmit: %o', async (period, chance) => {
  const runs = 2 ** 17;
  const job = { start: [1, 0], runCount: runs, until: 1e4, every: 1e4 };
  const { finalSize } = await run(edge, { ...job, dynamics: withPeriod(0.5, period) });
  expectChance(
    count(finalSize, (size) => size === 1),
    runs,
    chance,
    'escape',
  );
  const { extinctionTime } = await run(edge, { ...job, dynamics: withPeriod(0, period) });
  for (const time of [1e-4, 0.1, 0.5, 1, 2, 8].map((share) => share * periodMean(period)))
    expectChance(
      count(extinctionTime, (own) => own > time),
      runs,
      periodSurvival(period, time),
      `survival at ${time}`,
    );
});

test.each([
  { kind: 'exponential', mean: 3 },
  { kind: 'gamma', shape: 4, scale: 1 },
  { kind: 'lognormal', mu: 1, sigma: 1 },
  { kind: 'weibull', shape: 0.7, scale: 2 },
])('a period is the quantile of its random word, to a part in a million and a tick: %o', async (period) => {
  const job = { dynamics: withPeriod(0, period), start: [1, 0], runCount: 2000, every: 100 };
  const errors = (await run(edge, job)).extinctionTime.map((time, run) => {
    // Node 0, in the first of its stays, which are numbered in units of 1024.
    const word = new Random(1, Purpose.continuousNode, run, 1024).word();
    const exact = periodQuantile(period, (word + 0.5) / 2 ** 32);
    return Math.abs(time - exact) / (1e-6 * exact + 1e-7);
  });
  expect(Math.max(...errors)).toBeLessThan(1);
});

test('a record shows a move at its very time, even where decimals round apart', async () => {
  for (const [value, every, record] of [
    [0.3, 0.1, 3],
    [1, 1 / 3, 3],
    [2.1, 0.7, 3],
    [700, 0.07, 10_000],
  ]) {
    const tallies = await run(edge, {
      dynamics: withPeriod(0, { kind: 'fixed', value }),
      start: [1, 0],
      runCount: 1,
      every,
    });
    expect(tallies.recordCount).toBe(record + 1);
    expect([record - 1, record].map((own) => countsAt(tallies, own, 1)[0])).toEqual([1, 0]);
    expect(tallies.extinctionTime[0]).toBe(value);
  }
});

test("a star's centre infects a binomial number of leaves, however many it has", async () => {
  const leaves = 100_000;
  const chance = 1 - Math.exp(-2e-4);
  const place = () => ({ nodes: Uint32Array.of(0), states: Uint8Array.of(1) });
  const runs = 20_000;
  const dynamics = withPeriod(1e-4, { kind: 'fixed', value: 2 });
  const { finalSize } = await run(star(leaves), { dynamics, place, runCount: runs });
  const variance = leaves * chance * (1 - chance);
  expectMean(total(finalSize) / runs - 1, { mean: leaves * chance, variance }, { runs });
  const spread = total(finalSize.map((size) => (size - 1 - leaves * chance) ** 2)) / runs;
  expectMean(spread, { mean: variance, variance: 2 * variance ** 2 + variance }, { runs });
});

test('with equal rates, every size of outbreak on a star is as likely as another', async () => {
  const runs = 60_000;
  const { finalSize } = await run(star(5), { dynamics: sir(1, 1), start: [1, 0, 0, 0, 0, 0], runCount: runs });
  for (let size = 1; size <= 6; size++)
    expectChance(
      count(finalSize, (own) => own === size),
      runs,
      1 / 6,
      `size ${size}`,
    );
});

test('fast moves keep their accuracy after a wait a billion times as long', async () => {
  const dynamics = dynamicsOf('S E* I* R', [contact(0, 2, [2], 1e3), spontaneous(1, 2, 1e-6), spontaneous(2, 3, 3e3)]);
  const runs = 2 ** 16;
  const { finalSize, extinctionTime } = await run(edge, { dynamics, start: [1, 0], runCount: runs, every: 1e6 });
  expectChance(
    count(finalSize, (size) => size === 2),
    runs,
    1 / 4,
    'transmission',
  );
  expectMean(total(extinctionTime) / runs, { mean: 1e6, variance: 1e12 }, { runs });
});

test('SIS on an edge, with infection a million times as fast as recovery, lasts as long as it should', async () => {
  const runs = 4096;
  const until = 1000;
  const { extinctionTime, incidence } = await run(edge, {
    dynamics: sis(1e6, 1),
    start: [1, 1],
    runCount: runs,
    until,
    every: until,
  });
  expectMean(
    total(incidence) / runs,
    { mean: 2 * until * (1 - 1e-3), variance: 2 * until * (1 + until / 400) },
    { runs },
  );
  expectChance(count(extinctionTime, Number.isFinite), runs, 1 - Math.exp(-2e-6 * until), 'extinction');
});

test.each(Object.entries(EXTREMES))(
  'ends, where futile attempts could go on for ever: %s',
  async (_, { network, sizes, ...job }) => {
    const { finalSize } = await run(network, { ...job, runCount: 16 });
    expect([...new Set(finalSize)]).toEqual(sizes);
  },
);

test('says so when a run does not end, or the clock cannot serve', async () => {
  await expect(run(edge, { dynamics: si(1e-12), start: [1, 0], runCount: 1 })).rejects.toThrow(/had not ended by time/);
  const interventions = [{ from: 0, until: 1e7, effect: { kind: 'contact', factor: 0 } }];
  await expect(run(edge, { dynamics: si(1), start: [1, 0], interventions })).rejects.toThrow(/later than a run/);
  await expect(run(edge, { dynamics: si(1e9), start: [1, 0], until: 1e9, every: 1e8 })).rejects.toThrow(
    /cannot resolve/,
  );
});

test('an infector is chosen in proportion to its weight', async () => {
  const network = networkOf(3, [
    [0, 2, 1],
    [1, 2, 3],
  ]);
  const job = continuousJob({ dynamics: si(1), start: [1, 1, 0] });
  const runs = 400;
  let heavier = 0;
  await withEngine(backends.cpu, network, async (engine) => {
    for (let run = 0; run < runs; run++) heavier += (await engine.trace(job, run)).infectors[0];
  });
  expectChance(heavier, runs, 3 / 4, 'the heavier edge');
});
