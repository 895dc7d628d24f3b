import { expect, test } from 'vitest';
import { chartSvg, influence, influenceCharts, influenceCsv } from '../../src/index.ts';
import { rankCorrelation, ranks } from '../../src/studies/influence/ranks.ts';
import { useBackends } from '../support/backends.js';
import { sir } from '../support/discrete-models.js';
import { fixedStart, solve } from '../support/master-equation.js';
import { expectMean } from '../support/master-equation-checks.js';
import { networkOf } from '../support/networks.js';

const backends = useBackends();
const SIR = { model: 'sir', parameters: { beta: 0.3, gamma: 0.5 } };

test.each([
  ['percolation', undefined],
  ['stepped', 3],
])('means and errors follow the master equation: %s', async (method, until) => {
  // biome-ignore format: a row for each edge would hide the graph
  const network = networkOf(4, [[0, 1, 2], [1, 2, 1], [2, 0, 0.5], [2, 3, 1]], { directed: true });
  const runs = 3000;
  const result = await influence({ ...SIR, network, runs, until }, { backend: backends.cpu });
  expect(result.method).toBe(method);
  for (let node = 0; node < 4; node++) {
    const start = fixedStart([0, 0, 0, 0].with(node, 1));
    const { finalSize } = solve(network, { dynamics: sir(0.3, 0.5), start, until: until ?? 40 });
    expectMean(4 * result.nodes.mean[node], finalSize, { runs, range: 4 });
    expect(4 * result.nodes.sem[node] * Math.sqrt(runs)).toBeCloseTo(Math.sqrt(finalSize.variance), 1);
  }
});

test("an independent cascade percolates with each edge's own probability", async () => {
  // biome-ignore format: a row for each edge would hide the graph
  const network = networkOf(4, [[0, 1, 1], [1, 2, 0.4], [2, 3, 0]], { directed: true });
  const result = await influence({ network, model: 'independent-cascade', runs: 2000 }, { backend: backends.cpu });
  expect(result.method).toBe('percolation');
  expectMean(4 * result.nodes.mean[0], { mean: 2.4, variance: 0.24 }, { runs: 2000 });
  expect(result.nodes.mean.slice(2)).toEqual([0.25, 0.25]);
});

test.each([undefined, 10])('SI fills what immune nodes leave of the component, until %s', async (until) => {
  // biome-ignore format: a row for each edge would hide the graph
  const network = networkOf(5, [[0, 1], [1, 2], [2, 3]]);
  const scenario = { network, model: 'si', parameters: { beta: 1 }, immunize: ['2'], runs: 2, until };
  expect((await influence(scenario, { backend: backends.cpu })).nodes.mean).toEqual([0.4, 0.4, 0, 0.2, 0.2]);
});

test('hubs lead, and both backends agree', async () => {
  const scenario = { ...SIR, network: 'ba:n=300,m=2', parameters: { beta: 0.1, gamma: 0.5 }, runs: 200 };
  const result = await influence(scenario, { backend: backends.cpu });
  expect((await influence(scenario, { backend: backends.webgpu })).nodes).toEqual(result.nodes);
  expect(result.correlations.degree).toBeGreaterThan(0.5);
  expect(result.correlations.eigenvector).toBeGreaterThan(0.7);
  const leader = result.nodes.rank.indexOf(1);
  expect(result.nodes.degree[leader]).toBeGreaterThan(20);
  expect(influenceCsv(result).split('\n')[1]).toMatch(new RegExp(`^${leader},1,`));
});

test('nodes that are all alike have no correlation, and labels stay text', async () => {
  const labels = Array.from({ length: 12 }, (_, node) => `=<b>${node}`);
  const network = { sources: [...labels.keys()], targets: labels.map((_, node) => (node + 1) % 12), labels };
  const result = await influence({ ...SIR, network }, { backend: backends.cpu });
  expect(result.correlations).toMatchObject({ degree: null, eigenvector: null });
  expect(result.warnings.join()).toMatch(/noise decides/);
  expect(influenceCsv(result)).not.toMatch(/^=/m);
  for (const chart of influenceCharts(result)) expect(await chartSvg(chart)).not.toMatch(/<b>|NaN/);
});

test("Spearman's correlation shares ranks among ties", () => {
  expect([...ranks([5, 9, 5, 0, 0])]).toEqual([2.5, 1, 2.5, 4.5, 4.5]);
  expect(rankCorrelation(ranks([1, 2, 3, 4, 5]), ranks([5, 6, 7, 8, 7]))).toBeCloseTo(8 / Math.sqrt(95), 12);
});
