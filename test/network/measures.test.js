import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateNetwork } from '../../src/network/generators/generate.ts';
import { components, largestComponent, strongComponents } from '../../src/network/measures/components.ts';
import { describeNetwork } from '../../src/network/measures/describe.ts';
import { lanczos } from '../../src/network/measures/lanczos.ts';
import { nonBacktrackingEigenvalue } from '../../src/network/measures/non-backtracking.ts';
import { leadingEigenpair } from '../../src/network/measures/spectrum.ts';
import { networkOf } from '../support/networks.js';

/** Small networks of every density, with their dense matrices. */
const networks = fc
  .record({
    size: fc.integer({ min: 1, max: 9 }),
    directed: fc.boolean(),
    weighted: fc.boolean(),
    pairs: fc.array(fc.tuple(fc.nat(8), fc.nat(8), fc.constantFrom(0, 0.25, 1, 1, 3)), { maxLength: 22, size: 'max' }),
  })
  .map(({ size, directed, weighted, pairs }) => {
    const matrix = Array.from({ length: size }, () => new Array(size).fill(0));
    const linked = matrix.map((row) => [...row]);
    const edges = [];
    for (const [i, j, weight] of pairs) {
      const [a, b] = [i % size, j % size];
      if (a === b || linked[a][b]) continue;
      for (const [from, to] of directed
        ? [[a, b]]
        : [
            [a, b],
            [b, a],
          ]) {
        linked[from][to] = 1;
        matrix[from][to] = weighted ? weight : 1;
      }
      edges.push(weighted ? [a, b, weight] : [a, b]);
    }
    return { network: networkOf(size, edges, { directed }), matrix, linked };
  });

const product = (a, b) => a.map((row) => b.map((_, j) => row.reduce((sum, entry, k) => sum + entry * b[k][j], 0)));
const total = (matrix) => matrix.flat().reduce((a, b) => a + b, 0);
const trace = (matrix) => matrix.reduce((sum, row, i) => sum + row[i], 0);

/** Gelfand's formula: the norm of the 2^34th power, to the power 2^-34. */
function radiusOf(matrix) {
  let [power, log] = [matrix, 0];
  for (let squaring = 0; squaring <= 34; squaring++) {
    const norm = total(power);
    if (norm === 0) return 0;
    log += Math.log(norm) / 2 ** squaring;
    const scaled = power.map((row) => row.map((entry) => entry / norm));
    power = product(scaled, scaled);
  }
  return Math.exp(log);
}

const holds = (check, numRuns = 400) => fc.assert(fc.property(networks, check), { seed: 1, numRuns });

describe('against dense matrices', () => {
  test('the leading eigenpair', () =>
    holds(({ network, matrix }) => {
      const { value, vector, converged } = leadingEigenpair(network);
      expect(converged).toBe(true);
      expect(value).toBeCloseTo(radiusOf(matrix), 6);
      expect(Math.hypot(...vector)).toBeCloseTo(1, 10);
      expect(Math.min(...vector)).toBeGreaterThanOrEqual(0);
      const residual = matrix.map((row, i) =>
        row.reduce((sum, entry, j) => sum + entry * vector[j], -value * vector[i]),
      );
      expect(Math.hypot(...residual)).toBeLessThan(1e-7);
    }));

  test('the non-backtracking eigenvalue', () =>
    holds(({ network, linked }) => {
      const arcs = linked.flatMap((row, i) => row.flatMap((entry, j) => (entry ? [[i, j]] : [])));
      const hashimoto = arcs.map(([a, b]) => arcs.map(([c, d]) => Number(b === c && d !== a)));
      const { value, converged } = nonBacktrackingEigenvalue(network);
      expect(converged).toBe(true);
      expect(value).toBeCloseTo(radiusOf(hashimoto), 6);
    }, 250));

  test('components and transitivity', () =>
    holds(({ network, matrix, linked }) => {
      const both = linked.map((row, i) => row.map((entry, j) => entry | linked[j][i]));
      const closure = (steps) => {
        let reach = steps.map((row, i) => row.map((entry, j) => Number(entry > 0 || i === j)));
        for (let squaring = 0; squaring < 4; squaring++) reach = product(reach, reach);
        return reach.map((row, i) => row.map((entry, j) => entry > 0 && reach[j][i] > 0));
      };
      const together = ({ labels }) => [...labels].map((a) => [...labels].map((b) => a === b));
      expect(together(components(network))).toEqual(closure(both));
      expect(together(strongComponents(network))).toEqual(closure(matrix));
      const paths = product(both, both);
      const expected = trace(product(paths, both)) / (total(paths) - trace(paths)) || 0;
      expect(describeNetwork(network).transitivity).toBeCloseTo(expected, 12);
    }));

  test('assortativity', () =>
    holds(({ network, linked }) => {
      const out = linked.map((row) => total([row]));
      const into = linked.map((_, j) => total([linked.map((row) => row[j])]));
      const ends = linked.flatMap((row, i) => row.flatMap((entry, j) => (entry ? [[out[i], into[j]]] : [])));
      const sum = (f) => total([ends.map(f)]);
      const covariance = (a, b) => ends.length * sum((e) => e[a] * e[b]) - sum((e) => e[a]) * sum((e) => e[b]);
      const expected = covariance(0, 1) / Math.sqrt(covariance(0, 0) * covariance(1, 1));
      const { assortativity } = describeNetwork(network);
      if (Number.isNaN(expected)) expect(assortativity).toBeNull();
      else expect(assortativity).toBeCloseTo(expected, 10);
    }));
});

describe('against closed forms', () => {
  test('a star is bipartite, disassortative and a tree', () => {
    const star = describeNetwork(generateNetwork('star:n=101'));
    expect(star).toMatchObject({ components: 1, transitivity: 0, nonBacktrackingEigenvalue: 0, maxDegree: 100 });
    expect(star.degreeDistribution).toEqual({ degrees: [1, 100], counts: [100, 1] });
    expect(star.spectralRadius).toBeCloseTo(10, 10);
    expect(star.assortativity).toBeCloseTo(-1, 10);
    expect(star.heterogeneity).toBeCloseTo(100 / (200 / 101) ** 2, 10);
    expect(star.eigenvector.top[0].node).toBe('0');
    expect(star.eigenvector.top[0].value).toBeCloseTo(Math.SQRT1_2, 8);
  });

  test('an open lattice, whose spectral gap is small', () => {
    const { value, converged } = leadingEigenpair(generateNetwork('lattice:side=100,boundary=open'));
    expect(converged).toBe(true);
    expect(value).toBeCloseTo(4 * Math.cos(Math.PI / 101), 10);
  });

  test('two nodes joined by three long paths', () => {
    const edges = [0, 1, 2].flatMap((path) => {
      const nodes = [0, ...Array.from({ length: 199 }, (_, step) => 2 + path * 199 + step), 1];
      return nodes.slice(1).map((node, step) => [nodes[step], node]);
    });
    expect(nonBacktrackingEigenvalue(networkOf(599, edges)).value).toBeCloseTo(2 ** (1 / 200), 9);
  });

  test('a directed cycle with a chord, whose eigenvalues crowd the unit circle', () => {
    const cycle = Array.from({ length: 200 }, (_, node) => [node, (node + 1) % 200]);
    const { value } = leadingEigenpair(networkOf(200, [...cycle, [76, 0]], { directed: true }));
    expect(value ** -200 + value ** -77).toBeCloseTo(1, 6);
  });

  test('extreme weights', () => {
    for (const weight of [1e-200, 1e200]) {
      expect(
        leadingEigenpair(
          networkOf(3, [
            [0, 1, 3 * weight],
            [1, 2, 4 * weight],
          ]),
        ).value / weight,
      ).toBeCloseTo(5, 10);
    }
  });

  test('Lanczos runs for thousands of steps, and admits running out of them', () => {
    const path = (x, out) => {
      for (let i = 0; i < x.length; i++) out[i] = (i > 0 ? x[i - 1] : 0) + (i + 1 < x.length ? x[i + 1] : 0);
    };
    const result = lanczos(2000, path);
    expect(result.value).toBeCloseTo(2 * Math.cos(Math.PI / 2001), 12);
    expect(Math.abs(result.vector()[499])).toBeCloseTo(Math.sqrt(2 / 2001) * Math.sin((500 * Math.PI) / 2001), 6);
    expect(lanczos(2000, path, { maxSteps: 50 }).converged).toBe(false);
  });
});

test('the largest component keeps labels, weights and attributes', () => {
  const whole = networkOf(5, [
    [0, 2, 1],
    [1, 3, 2],
    [3, 4, 5],
  ]);
  const part = largestComponent({ ...whole, attributes: new Map([['age', [10, 11, 12, 13, 14]]]) });
  expect(part).toEqual({
    ...networkOf(3, [
      [0, 1, 2],
      [1, 2, 5],
    ]),
    labels: ['1', '3', '4'],
    attributes: new Map([['age', [11, 13, 14]]]),
  });
});
