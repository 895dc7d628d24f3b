import { describe, expect, test } from 'vitest';
import { generateNetwork } from '../../src/network/generators/generate.ts';
import { courseOf } from '../../src/theory/course.ts';
import { immunizationTheory } from '../../src/theory/immunization.ts';
import { betaForReproductionNumber, reproductionNumber } from '../../src/theory/reproduction.ts';
import { predictThresholds } from '../../src/theory/threshold-predictions.ts';
import { contact, dynamicsOf, spontaneous } from '../support/discrete-models.js';
import { networkOf } from '../support/networks.js';
import { presetAt } from './models.js';

const regular = generateNetwork('regular:n=500,k=6');
const gamma = 0.2;
const continuous = { time: 'continuous', parameters: { gamma } };
const discrete = { parameters: { gamma } };
const weighted = (network, weightOf) => ({ ...network, weights: Float64Array.from(network.neighbours, weightOf) });

function expectThresholds(network, dynamicsAt, expected) {
  const found = Object.fromEntries(predictThresholds(network, dynamicsAt).map(({ method, beta }) => [method, beta]));
  for (const [method, beta] of Object.entries(expected)) {
    if (beta === null) expect(found[method], method).toBeNull();
    else expect(found[method] / beta, method).toBeCloseTo(1, 6);
  }
}

describe('transmissibility', () => {
  const beta = 0.3;
  test.each([
    ['sir', continuous, beta / (beta + gamma)],
    ['sir', discrete, beta / (1 - (1 - beta) * (1 - gamma))],
    ['seir', { parameters: { gamma, sigma: 0.1 } }, beta / (1 - (1 - beta) * (1 - gamma))],
    ['sir', { periods: { infectious: 'fixed:3' } }, 1 - (1 - beta) ** 3],
    ['sir', { time: 'continuous', periods: { infectious: 'fixed:3' } }, 1 - Math.exp(-3 * beta)],
    ['sir', { time: 'continuous', periods: { infectious: 'gamma:shape=4,mean=5' } }, 1 - (1 + (beta * 5) / 4) ** -4],
    ['sir', { time: 'continuous', periods: { infectious: 'weibull:shape=1,mean=5' } }, beta / (beta + gamma)],
    ['si', {}, 1],
  ])('of %s with %j', async (name, settings, expected) => {
    expect(courseOf((await presetAt(name, settings))(beta)).transmissibility()).toBeCloseTo(expected, 7);
  });

  test('counts relapses', () => {
    const transitions = [contact(0, 1, [1], beta), spontaneous(1, 2, 1), spontaneous(2, 1, 3), spontaneous(2, 3, 1)];
    const course = courseOf({ ...dynamicsOf('S I* L R', transitions), time: 'continuous' });
    // Four exponential spells of mean 1, on average, make one of mean 4.
    expect(course.transmissibility()).toBeCloseTo(beta / (beta + 0.25), 12);
    expect(course.contacts()).toBeCloseTo(4 * beta, 12);
  });
});

describe('threshold predictions', () => {
  test.each([continuous, discrete])('of SIS on a regular network with %j', async (settings) => {
    const meanField = gamma / 6;
    expectThresholds(regular, await presetAt('sis', settings), {
      homogeneous: meanField,
      'degree-based': meanField,
      'degree-correlated': meanField,
      spectral: meanField,
      'non-backtracking': gamma / 5,
    });
  });

  test.each([
    [continuous, gamma / 4],
    [discrete, gamma / (4 + gamma)],
    [{ periods: { infectious: 'fixed:2' } }, 1 - Math.sqrt(0.8)],
  ])('of SIR meet bond percolation with %j', async (settings, beta) => {
    const expected = { 'degree-based': beta, 'degree-correlated': beta, 'non-backtracking': beta };
    expectThresholds(regular, await presetAt('sir', settings), expected);
  });

  test('differ on a star as their formulas do', async () => {
    expectThresholds(generateNetwork('star:n=17'), await presetAt('sis', continuous), {
      homogeneous: (gamma * 17) / 32,
      'degree-based': (gamma * 32) / (256 + 16),
      'degree-correlated': gamma / 4,
      spectral: gamma / 4,
      'non-backtracking': null,
    });
  });

  test('convert weights in discrete time', async () => {
    const beta = 1 - Math.sqrt(1 - gamma / 6);
    const expected = { homogeneous: beta, 'degree-based': beta, spectral: beta, 'degree-correlated': null };
    expectThresholds(
      weighted(regular, () => 2),
      await presetAt('sis', discrete),
      expected,
    );
  });

  test('leave no edge out for the way back where edges go one way', async () => {
    const edges = Array.from({ length: 60 }, (_, edge) => [edge % 20, ((edge % 20) + 1 + Math.floor(edge / 20)) % 20]);
    const expected = { 'degree-based': gamma / 2, 'non-backtracking': gamma / 2, spectral: gamma / 3 };
    expectThresholds(networkOf(20, edges, { directed: true }), await presetAt('sir', continuous), expected);
  });

  test('divide by the degree under the proportional rule', async () => {
    const network = generateNetwork('ba:n=300,m=2');
    const dynamicsAt = await presetAt('sis', { ...continuous, rule: 'proportional', network });
    expectThresholds(network, dynamicsAt, { homogeneous: gamma, spectral: gamma });
  });

  test('give SI a reason and no number', async () => {
    for (const { beta, reason } of predictThresholds(regular, await presetAt('si'))) {
      expect(beta).toBeNull();
      expect(reason).toMatch(/never recover/);
    }
  });
});

describe('R0', () => {
  test('is the ratio of paths of two edges to paths of one, on a weighted directed network', async () => {
    const edges = [];
    for (let from = 0; from < 50; from++) {
      for (let to = 0; to < 50; to++)
        if (from !== to && (from * from + 7 * to) % 3 === 0) edges.push([from, to, 0.01 + from + to / 53]);
    }
    const open = (weight) => (0.01 * weight) / (0.01 * weight + gamma);
    let [one, two] = [0, 0];
    for (const [from, via, first] of edges) {
      one += open(first);
      for (const [start, to, second] of edges) if (start === via && to !== from) two += open(first) * open(second);
    }
    expect(edges.length).toBeGreaterThan(512);
    const dynamics = (await presetAt('sir', continuous))(0.01);
    expect(reproductionNumber(dynamics, networkOf(50, edges, { directed: true })).value).toBeCloseTo(two / one, 7);
  });

  test('is not defined for a rumour, which only contact ends', async () => {
    const dynamics = (await presetAt('rumour', { time: 'continuous', parameters: {} }))(0.01);
    const triangle = networkOf(3, [
      [0, 1],
      [1, 2],
      [2, 0],
    ]);
    expect(reproductionNumber(dynamics, triangle)).toEqual({
      value: null,
      definition: expect.stringMatching(/only contact/),
    });
  });

  test('gives beta, or says how far it can go', async () => {
    const dynamicsAt = await presetAt('sir', continuous);
    expect(betaForReproductionNumber(2.5, dynamicsAt, regular)).toBeCloseTo(gamma, 9);
    expect(betaForReproductionNumber(2.5, dynamicsAt)).toBeCloseTo(2.5 * gamma, 9);
    expect(() => betaForReproductionNumber(6, dynamicsAt, regular)).toThrow(/at most 5 /);
  });
});

describe('immunization', () => {
  const uniform = (share) => [share];

  test('of SIR on a regular network is site and bond percolation', async () => {
    const cubic = generateNetwork('regular:n=100,k=3');
    const theory = immunizationTheory(cubic, (await presetAt('sir', { parameters: { gamma: 1 } }))(0.9));
    expect(theory.criticalShare(uniform)).toBeCloseTo(1 - 1 / (2 * 0.9), 8);
    const open = 0.8 * 0.9;
    expect(theory.outcome([0.2])).toBeCloseTo(0.8 * (1 - (1 / open - 1) ** 3), 10);
    expect(theory.outcome([0.5])).toBe(0);
  });

  test('of SIS lowers the prevalence by the share protected', async () => {
    const dynamics = (await presetAt('sis', continuous))(0.1);
    const theory = immunizationTheory(regular, dynamics, { efficacy: 0.5 });
    expect(theory.outcome([0.4])).toBeCloseTo(0.8 - 1 / 3, 10);
    expect(theory.criticalShare(uniform)).toBeNull();
    const leaky = immunizationTheory(regular, dynamics, { efficacy: 0.5, leaky: true });
    expect(leaky.outcome([1])).toBeCloseTo(1 - 1 / 1.5, 10);
  });
});
