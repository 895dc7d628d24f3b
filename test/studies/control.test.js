import { describe, expect, test } from 'vitest';
import { studentQuantile } from '../../src/base/confidence.ts';
import {
  chartSvg,
  compare,
  compareCharts,
  compareCsv,
  immunize,
  immunizeCharts,
  immunizeCsv,
  influence,
  simulate,
  sweep,
  theory,
  threshold,
} from '../../src/index.ts';
import { useBackends } from '../support/backends.js';
import { reedFrost } from '../support/exact-thresholds.js';
import { SLOW_TESTS } from '../support/slow.js';
import { sir } from '../support/small.js';

const backends = useBackends();
const onCpu = (options) => ({ backend: backends.cpu, ...options });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe('immunize', () => {
  test('uniform immunization on a regular network meets the site-percolation value', async () => {
    // Every edge transmits, so an outbreak is a cluster of the unvaccinated: they percolate above 1 / (k − 1).
    const scenario = { network: 'regular:n=2e4,k=4', model: 'sir', parameters: { beta: 1, gamma: 1 }, runs: 48 };
    const result = await immunize(scenario, onCpu({ strategies: ['uniform'] }));
    const [{ critical, theory, points }] = result.strategies;
    expect(theory.critical).toBeCloseTo(2 / 3, 6);
    expect(result.warnings).toEqual([]);
    // The critical window is 1/3 × (2e4 / 3)^(−1/3) = 0.018 wide.
    expect(Math.abs(critical.estimate - 2 / 3)).toBeLessThan(0.009);
    expect(critical.low).toBeLessThan(critical.estimate);
    // At half coverage an edge leads nowhere with probability u = 1/2 + u³/2.
    const u = (Math.sqrt(5) - 1) / 2;
    const half = points.find(({ coverage }) => coverage === 0.5);
    expect(Math.abs(half.mean - (1 - u ** 4) / 2)).toBeLessThan(0.003);
    expect(immunizeCsv(result).trim().split('\n')).toHaveLength(points.length + 1);
    expect(await chartSvg(immunizeCharts(result)[0])).not.toContain('NaN');
  });

  test('intervals cover the share at which outbreaks on a complete graph vary most', async () => {
    // Only the number of the unvaccinated matters, so the exact variability is that of a smaller complete graph.
    const [nodes, beta] = [120, 0.03];
    const exact = Array.from({ length: 40 }, (_, at) => reedFrost(20 + at, beta).indicator);
    const top = exact.indexOf(Math.max(...exact));
    const [before, at, after] = exact.slice(top - 1, top + 2);
    const truth = 1 - (20 + top + (before - after) / (2 * (before - 2 * at + after))) / nodes;
    const scenario = { network: `complete:n=${nodes}`, model: 'sir', parameters: { beta, gamma: 1 }, runs: 32 };
    let covered = 0;
    for (let seed = 1; seed <= 10; seed++) {
      const { critical } = (await immunize({ ...scenario, seed }, onCpu({ strategies: ['uniform'] }))).strategies[0];
      expect(critical.high - critical.low).toBeLessThan(0.06);
      covered += Number(critical.low <= truth && truth <= critical.high);
    }
    // True 95% intervals miss more than 2 of 10 with a chance of 1.2%.
    expect(covered).toBeGreaterThanOrEqual(8);
  });

  test('comes within the critical window of site percolation on a square lattice', async () => {
    const scenario = { network: 'lattice:side=64', model: 'si', parameters: { beta: 0.5 }, runs: 128 };
    const { strategies } = await immunize(scenario, onCpu({ strategies: ['uniform'] }));
    // The window is about side^(−3/4) wide on either side.
    expect(Math.abs(strategies[0].critical.estimate - (1 - 0.5927))).toBeLessThan(2 * 64 ** -0.75);
  });

  test('an end time cuts the curve short, but does not move the critical share', async () => {
    const scenario = { network: 'regular:n=2000,k=4', model: 'sir', parameters: { beta: 1, gamma: 1 }, runs: 64 };
    const [{ critical, points }] = (await immunize({ ...scenario, until: 1 }, onCpu({ strategies: ['uniform'] })))
      .strategies;
    expect(points[0].mean).toBeLessThan(0.04);
    // The critical window is 1/3 × (2000 / 3)^(−1/3) = 0.038 wide.
    expect(Math.abs(critical.estimate - 2 / 3)).toBeLessThan(0.038);
  });

  test.runIf(SLOW_TESTS)('on ba:n=1e5,m=3, targeted beats acquaintance, and acquaintance beats uniform', async () => {
    const scenario = { network: 'ba:n=1e5,m=3', model: 'sir', parameters: { beta: 0.1, gamma: 0.2 }, runs: 8 };
    const { strategies } = await immunize(scenario, onCpu({ coverages: [0.05, 0.2] }));
    const [uniform, acquaintance, targeted] = strategies;
    for (const [better, worse] of [
      [targeted, acquaintance],
      [acquaintance, uniform],
    ]) {
      expect(better.theory.critical).toBeLessThan(worse.theory.critical);
      for (const [at, { mean, sem }] of better.points.entries()) {
        expect(worse.points[at].mean - mean).toBeGreaterThan(10 * Math.hypot(sem, worse.points[at].sem));
      }
    }
    expect(targeted.scalingLaw).toBeCloseTo(Math.exp(-0.4 / 0.3), 12);
    // The search goes on past the shares that were asked for. A separate breadth-first simulation, with two million
    // outbreaks for each share, gives a variability of 6.71, 6.77 and 6.67 at 81%, 82% and 83%. Its peak lies below
    // the theory's 87%, which is for an infinite network.
    expect(uniform.critical.low).toBeLessThan(0.819);
    expect(uniform.critical.high).toBeGreaterThan(0.819);
  });

  test.each([false, true])('gives the endemic prevalence of a well-mixed SIS; leaky: %s', async (leaky) => {
    const scenario = { network: 'complete:n=200', model: 'sis', parameters: { beta: 0.001, gamma: 0.05 }, until: 400 };
    const options = onCpu({ strategies: ['uniform'], coverages: [0.5] });
    const { measure, strategies } = await immunize({ ...scenario, vaccine: { efficacy: 0.6, leaky } }, options);
    // Nodes that are infected with probability p in a step spend p / (p + γ) of their time infected.
    const part = (share, beta, x) => share / (1 + 0.05 / (1 - (1 - beta * x) ** 199));
    let x = 0.5;
    for (let round = 0; round < 200; round++)
      x = leaky ? part(0.5, 0.001, x) + part(0.5, 0.0004, x) : part(0.7, 0.001, x);
    const [{ points, theory }] = strategies;
    expect(measure).toBe('endemic');
    expect(Math.abs(points[0].mean - x)).toBeLessThan(3 * points[0].sem + 0.01);
    expect(Math.abs(theory.means[theory.coverages.indexOf(0.5)] - x)).toBeLessThan(0.001);
  });
});

describe('compare', () => {
  const base = {
    network: 'ba:n=300,m=3',
    model: 'sir',
    parameters: { beta: 0.1, gamma: 0.2 },
    infected: 5,
    runs: 128,
    until: 12,
  };

  describe.each(['discrete', 'continuous'])('in %s time', (time) => {
    test.each([
      [{ interventions: [{ factor: 0.3, from: 5 }] }],
      [{ interventions: [{ factor: 0, from: 5, among: 'degree>8' }] }],
      [{ interventions: [{ vaccinate: 0.3, from: 5, among: 'degree>4' }] }],
      [{ interventions: [{ vaccinate: 0.3, from: 5 }], vaccine: { efficacy: 0.8 } }],
      [{ interventions: [{ vaccinate: 0.3, from: 5 }], vaccine: { efficacy: 0.8, leaky: true } }],
      [{ model: 'sis', interventions: [{ vaccinate: 0.3, from: 5 }], vaccine: { efficacy: 0.8, leaky: true } }],
      [
        {
          model: 'seir',
          parameters: { beta: 0.3, gamma: 0.2, sigma: 0.5 },
          interventions: [{ vaccinate: 0.3, from: 5 }],
          vaccine: { efficacy: 0.8 },
        },
      ],
    ])('paired runs are equal until %j starts', async (fields) => {
      const [before, after] = (await compare({ ...base, time, ...fields }, onCpu())).scenarios;
      for (const figure of ['mean', 'sd']) {
        expect(after.prevalence[figure].slice(0, 6)).toEqual(before.prevalence[figure].slice(0, 6));
      }
      expect(after.casesAverted.low).toBeGreaterThan(0);
    });
  });

  test('its figures are those of the runs of each scenario, taken in pairs', async () => {
    const scenarios = [base, { ...base, interventions: [{ factor: 0.5, onAt: '10%' }] }, base];
    const result = await compare(scenarios, onCpu({ capacity: '25%', names: ['none', 'distancing', 'again'] }));
    const [before, after] = [await simulate(scenarios[0], onCpu()), await simulate(scenarios[1], onCpu())];
    const averted = before.perRun.finalSize.map((size, run) => 300 * (size - after.perRun.finalSize[run]));
    const sem = Math.sqrt(mean(averted.map((each) => (each - mean(averted)) ** 2)) / 127);
    const [baseline, { casesAverted, shareAverted, change }, again] = result.scenarios;
    expect(casesAverted.mean).toBeCloseTo(mean(averted), 9);
    expect(casesAverted.high).toBeCloseTo(mean(averted) + 1.97882 * sem, 4);
    expect(sem).toBeLessThan(0.6 * 300 * Math.hypot(before.summary.finalSize.sem, after.summary.finalSize.sem));
    expect(shareAverted.mean).toBeCloseTo(1 - after.summary.finalSize.mean / before.summary.finalSize.mean, 9);
    expect(change.peak.mean).toBeCloseTo(300 * (after.summary.peak.mean - before.summary.peak.mean), 9);
    expect(baseline.outcomes.overCapacity.mean).toBe(mean(before.perRun.peak.map((peak) => Number(peak > 0.25))));
    expect(again.casesAverted).toEqual({ mean: 0, sem: 0, low: 0, high: 0 });
    expect(compareCsv(result)).toContain('\nagain,peak_change,0,0,0,0\n');
    for (const chart of compareCharts(result)) expect(await chartSvg(chart)).not.toContain('NaN');
  });

  test('counts the time over capacity', async () => {
    // A wave round a ring has 1, 2, 2, 2, 1 cases.
    const wave = { network: 'ring:n=8,k=2', model: 'sir', parameters: { beta: 1, gamma: 1 }, runs: 2 };
    const { scenarios } = await compare({ ...wave, interventions: [{ factor: 0, from: 1 }] }, onCpu({ capacity: 1 }));
    expect(scenarios.map(({ outcomes }) => [outcomes.cases.mean, outcomes.timeOverCapacity.mean])).toEqual([
      [8, 3],
      [3, 1],
    ]);
  });

  test('refuses what cannot be paired', async () => {
    await expect(compare(base, onCpu())).rejects.toThrow(/nothing to compare/);
    await expect(compare([base, { ...base, seed: 2 }], onCpu())).rejects.toThrow(/`seed` is 1 in baseline, but 2/);
    await expect(compare([base, { ...base, network: 'ba:n=200,m=3' }], onCpu())).rejects.toThrow(/300, 200/);
  });

  test("Student's quantiles match the tables", () => {
    for (const [freedom, value] of [
      [3, 3.182],
      [5, 2.571],
      [30, 2.042],
    ]) {
      expect(studentQuantile(freedom) / value).toBeCloseTo(1, 2);
    }
  });
});

describe('whatever else reads a scenario', () => {
  const regular = { network: 'regular:n=2000,k=4', model: 'sir', time: 'continuous' };
  const halved = { susceptibility: { attribute: 'degree', values: { 4: 0.5 } } };

  test('R0 follows susceptibility, both ways', async () => {
    const { scenario, r0 } = await simulate(
      { ...regular, ...halved, parameters: { gamma: 1 }, r0: 1.5, runs: 1 },
      onCpu(),
    );
    expect(scenario.parameters.beta).toBeCloseTo(2, 6);
    expect(r0.value).toBeCloseTo(1.5, 6);
  });

  test.each([
    // 3 T = 1 with T = (β/2) / (β/2 + 1); and 3 × 2/3 × T = 1 with T = β / (β + 1).
    [halved, 0.5],
    [{ immunize: `uniform:${1 / 3}` }, null],
  ])('the threshold follows %j', async (fields, predicted) => {
    const options = onCpu({ effort: 0.03, sizes: { name: 'n', values: [500, 2000] } });
    const result = await threshold({ ...regular, parameters: { gamma: 1 }, ...fields }, options);
    // It is 1 on an infinite network, and 0.5 without them. Curves of sizes as small as these cross up to 6% late.
    expect(result.threshold.estimate).toBeGreaterThan(0.97);
    expect(result.threshold.estimate).toBeLessThan(1.09);
    const { beta } = result.predictions.find(({ method }) => method === 'spectral');
    expect(beta === null ? null : Number(beta.toFixed(3))).toBe(predicted);
  });

  test('influence and sweeps follow traits, immunization and interventions', async () => {
    const certain = { ...sir, parameters: { beta: 1, gamma: 1 }, runs: 4 };
    const sizes = async (fields) =>
      (await influence({ ...certain, ...fields }, onCpu())).nodes.mean.map((each) => 5 * each);
    expect(await sizes({ susceptibility: 'frailty' })).toEqual([3, 3, 3, 5, 1]);
    expect(await sizes({ immunize: 'targeted:0.2' })).toEqual([2, 2, 0, 2, 2]);
    const means = async (fields, vary) =>
      (await sweep({ ...certain, infectedNodes: [0], ...fields }, onCpu({ vary }))).points.map(
        (point) => 5 * point.mean,
      );
    expect(await means({ immunize: 'targeted:0' }, 'immunize=0,0.2')).toEqual([5, 2]);
    expect(await means({ interventions: [{ factor: 0 }] }, 'interventions.0.from=1,2')).toEqual([3, 4]);
    expect(
      await means({ susceptibility: { attribute: 'room', values: { b: 1 } } }, 'susceptibility.values.b=0,1'),
    ).toEqual([2, 5]);
  });

  test('the theories refuse them', async () => {
    await expect(theory({ ...sir, immunize: [0] })).rejects.toThrow(/take no account of `immunize`/);
    await expect(simulate({ ...sir, recovery: 'shedding' }, onCpu({ theory: ['individual-based'] }))).rejects.toThrow(
      /`recovery`/,
    );
  });
});
