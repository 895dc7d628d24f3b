import { expect, test } from 'vitest';
import { BACKEND_NAMES, useBackends } from '../support/backends.js';
import { continuousCases } from '../support/continuous-cases.js';
import { continuousJob, countsAt, simulate } from '../support/continuous-jobs.js';
import { solveContinuous } from '../support/continuous-master-equation.js';
import { expectChance, expectDistribution, expectMean, total } from '../support/master-equation-checks.js';
import { networkOf } from '../support/networks.js';

const backends = useBackends();
/** The GPU's runs are the CPU's (see continuous-runs.test.js), so it needs fewer. */
const RUNS = { cpu: 2 ** 17, webgpu: 2 ** 12 };
const NODES = 4;
const EDGES = [
  [0, 1, 0.5],
  [1, 2, 2],
  [2, 0, 1],
  [0, 3, 0.1],
  [1, 3, 1.5],
];

test.each(Object.entries(continuousCases(NODES)))('follows the master equation: %s', async (_, given) => {
  const { edges: { weighted, directed } = {}, seedState = 1, ...model } = given;
  const network = networkOf(NODES, weighted ? EDGES : EDGES.map((edge) => edge.slice(0, 2)), { directed });
  const start = Array(NODES).fill(model.dynamics.restState).with(0, seedState);
  const scenario = { ...model, start, until: 3.5, every: 1 };
  const exact = solveContinuous(network, scenario);
  const groups = { ofNode: Uint32Array.from(start.keys()), count: NODES };
  for (const name of BACKEND_NAMES) {
    const runs = RUNS[name];
    const job = continuousJob({ ...scenario, runCount: runs, groups, tallyNodes: true });
    const tallies = await simulate(backends[name], network, job);
    expect(tallies.recordCount).toBe(4);
    exact.counts.forEach((states, record) => {
      states.forEach((figure, state) => {
        const label = `${name}: state ${state} at time ${record}`;
        expectDistribution(countsAt(tallies, record, state), figure, label);
        const ofNodes = tallies.groups.counts.subarray((record * states.length + state) * NODES);
        for (const node of start.keys())
          expectChance(ofNodes[node], runs, exact.inState[record][node][state], `${label}, node ${node}`);
      });
      const incidence = tallies.incidence.subarray(record * runs, (record + 1) * runs);
      const mean = exact.incidence[record];
      const variance = total(Float64Array.from(incidence, (value) => (value - mean) ** 2)) / runs;
      expectMean(total(incidence) / runs, { mean, variance }, { runs, label: `${name}: incidence ${record}` });
    });
    expectDistribution(tallies.finalSize, exact.finalSize, `${name}: the final size`);
    expectDistribution(tallies.peak, exact.peak, `${name}: the peak`);
    for (const node of start.keys())
      expectChance(tallies.nodes.runsInfected[node], runs, exact.infected[node], `${name}: infection of node ${node}`);
  }
});
