import { describe, expect, test } from 'vitest';
import { generateNetwork } from '../../src/network/generators/generate.ts';
import { BACKEND_NAMES, useBackends } from '../support/backends.js';
import { continuousCases } from '../support/continuous-cases.js';
import { continuousJob, countsAt, firstDifference, runJobs, simulate, withEngine } from '../support/continuous-jobs.js';
import { contact, dynamicsOf, expiry, sir, sis, spontaneous } from '../support/discrete-models.js';
import { networkOf } from '../support/networks.js';

const backends = useBackends();
const NODES = 300;
const hubs = generateNetwork(`ba:n=${NODES},m=2`);
const groups = { ofNode: Uint32Array.from({ length: NODES }, (_, node) => node % 3), count: 3 };

function variant({ weighted, directed } = {}) {
  const edges = [];
  for (let node = 0; node < NODES; node++) {
    for (const other of hubs.neighbours.subarray(hubs.offsets[node], hubs.offsets[node + 1]))
      if (node < other || (directed && (node + other) % 3))
        edges.push(weighted ? [node, other, ((node + 2 * other) % 7) / 3] : [node, other]);
  }
  return networkOf(NODES, edges, { directed });
}

/** Up to `most` seeds, which differ from run to run. */
function seeds(most, state = 1) {
  return (run) => {
    const nodes = Uint32Array.from({ length: 1 + (run % most) }, (_, index) => (run + index) % NODES);
    return { nodes, states: new Uint8Array(nodes.length).fill(state) };
  };
}

/** The tallies of one run, worked out from its trace. */
function replay(network, { dynamics, place, every, until }, run, trace, recordCount) {
  const states = new Uint8Array(NODES).fill(dynamics.restState);
  const isCase = (state) => dynamics.states[state].infected;
  const { nodes, states: placed } = place(run);
  for (const [index, node] of nodes.entries()) states[node] = placed[index];
  const firstTimes = Array.from(states, (state) => (isCase(state) ? 0 : undefined));
  const infections = Array.from(states, (state) => Number(isCase(state)));
  const own = {
    counts: [],
    incidence: [],
    groupCounts: [],
    groupIncidence: [],
    peak: 0,
    peakTime: 0,
    extinctionTime: 0,
  };
  let fresh = [];
  const observe = (time) => {
    const cases = states.filter(isCase).length;
    if (cases > own.peak) Object.assign(own, { peak: cases, peakTime: time });
    own.extinctionTime = cases > 0 ? Infinity : Math.min(own.extinctionTime, time);
  };
  const inGroups = (members) => [0, 1, 2].map((group) => members.filter((node) => node % 3 === group).length);
  const recordBefore = (time) => {
    while (own.incidence.length < recordCount && own.incidence.length * every < time) {
      const members = dynamics.states.map((_, state) => [...states.keys()].filter((node) => states[node] === state));
      own.counts.push(...members.map(({ length }) => length));
      own.groupCounts.push(...members.flatMap(inGroups));
      own.incidence.push(fresh.length);
      own.groupIncidence.push(...inGroups(fresh));
      fresh = [];
    }
  };
  observe(0);
  trace.times.forEach((time, move) => {
    const [node, to, infector] = [trace.nodes[move], trace.states[move], trace.infectors[move]];
    const isCause = ({ kind, by }) =>
      infector < 0
        ? kind !== 'contact'
        : by?.includes(states[infector]) &&
          network.neighbours.subarray(network.offsets[infector], network.offsets[infector + 1]).includes(node);
    const isLegal = dynamics.moves.some((own) => own.from === states[node] && own.to === to && isCause(own));
    if (!isLegal || time > until || time < trace.times[move - 1]) expect.fail(`Move ${move} is impossible.`);
    recordBefore(time);
    if (isCase(to) && !isCase(states[node])) {
      fresh.push(node);
      infections[node]++;
      firstTimes[node] ??= time;
    }
    states[node] = to;
    if (trace.times[move + 1] !== time) observe(time);
  });
  recordBefore(Infinity);
  return { ...own, firstTimes, infections };
}

const fixed = (value) => ({ kind: 'fixed', value });
const CASES = {
  ...continuousCases(NODES),
  'fixed periods, which end together': {
    dynamics: dynamicsOf('S E* I*', [contact(0, 1, [2], 2), expiry(1, 2), expiry(2, 0)], {
      periods: { 1: fixed(0.5), 2: fixed(1) },
    }),
    most: 200,
  },
  'log-normal and Weibull periods': {
    dynamics: dynamicsOf('S I* R', [contact(0, 1, [1], 1), expiry(1, 2), expiry(2, 0)], {
      periods: { 1: { kind: 'lognormal', mu: 0, sigma: 1.5 }, 2: { kind: 'weibull', shape: 0.4, scale: 1 } },
    }),
  },
};

describe.each(Object.entries(CASES))('%s', (_, { edges, seedState, most = 5, ...model }) => {
  const network = variant(edges);
  const job = continuousJob({
    ...model,
    place: seeds(most, seedState),
    until: 3.2,
    every: 0.5,
    tallyNodes: true,
    groups,
  });

  test('runs are the same on both backends', async () => {
    const own = { ...job, seed: 2 ** 40 + 3, firstRun: 2 ** 32 - 9, runCount: 9 };
    const [cpu, gpu] = await Promise.all(BACKEND_NAMES.map((name) => simulate(backends[name], network, own)));
    expect(firstDifference(cpu, gpu)).toBeUndefined();
  });

  test('the tallies of a run are those of its trace', async () => {
    await withEngine(backends.cpu, network, async (engine) => {
      const [tallies] = await runJobs(engine, [{ ...job, firstRun: 199, runCount: 1 }]);
      const trace = await engine.trace(job, 199);
      const own = replay(network, job, 199, trace, 7);
      expect(trace.times.length).toBeGreaterThan(0);
      for (const field of ['counts', 'incidence']) expect([...tallies[field]]).toEqual(own[field]);
      for (const field of ['peak', 'peakTime', 'extinctionTime']) expect(tallies[field][0]).toBe(own[field]);
      expect([...tallies.groups.counts]).toEqual(own.groupCounts);
      expect([...tallies.groups.incidence]).toEqual(own.groupIncidence);
      const { infections, runsInfected, firstInfectionTime, timeUnit } = tallies.nodes;
      expect([...infections]).toEqual(own.infections);
      expect([...runsInfected]).toEqual(own.infections.map(Math.sign));
      expect(tallies.finalSize[0]).toBe(own.infections.filter(Boolean).length);
      const errors = own.firstTimes.map((time, node) => Math.abs((time ?? 0) / timeUnit - firstInfectionTime[node]));
      expect(Math.max(...errors)).toBeLessThan(0.501);
    });
  });
});

const outbreak = continuousJob({ dynamics: sir(0.4, 0.5), place: seeds(3), runCount: 40, tallyNodes: true, groups });

describe.each(BACKEND_NAMES)('on %s', (name) => {
  test('a run depends on neither its batch, its shard nor the jobs beside it', async () => {
    await withEngine(backends[name], hubs, async (engine) => {
      const [whole] = await runJobs(engine, [outbreak]);
      const other = { ...outbreak, dynamics: { ...outbreak.dynamics, rule: { kind: 'proportional' } }, runCount: 3 };
      const jobs = [other, { ...outbreak, runCount: 0 }, outbreak, { ...outbreak, firstRun: 17, runCount: 5 }];
      const [, , again, shard] = await runJobs(engine, jobs, { batchRuns: 13 });
      expect(firstDifference(whole, again)).toBeUndefined();
      expect(shard.peakTime).toEqual(whole.peakTime.slice(17, 22));
    });
  });

  test('without a horizon, records reach the last move, and their spacing changes no run', async () => {
    await withEngine(backends[name], hubs, async (engine) => {
      const spacings = [{ every: 0.02 }, { every: 1 / 3 }, { every: 7, until: 700 }];
      const [fine, ...others] = await runJobs(
        engine,
        spacings.map((own) => ({ ...outbreak, ...own })),
      );
      expect(fine.recordCount).toBe(Math.ceil(Math.max(...fine.extinctionTime) / 0.02) + 1);
      expect(Math.max(...countsAt(fine, fine.recordCount - 1, 1))).toBe(0);
      for (const other of others) expect(other.extinctionTime).toEqual(fine.extinctionTime);
    });
  });

  test('a scenario repeats its baseline until an intervention starts', async () => {
    const dynamics = (...more) => dynamicsOf('S I* R', [...sir(0.4, 0.5).moves, ...more]);
    const from = (effect) => [{ from: 2, until: Infinity, effect }];
    const scenarios = [
      { dynamics: dynamics() },
      { dynamics: dynamics(), interventions: from({ kind: 'contact', factor: 0.5 }) },
      { dynamics: dynamics(), interventions: from({ kind: 'contact', factor: 3 }) },
      { dynamics: dynamics(spontaneous(0, 2, 50)), interventions: from({ kind: 'moves', moves: [2] }) },
    ].map((own) =>
      continuousJob({ ...own, place: seeds(5), runCount: 24, until: 60, every: 2, tallyNodes: true, groups }),
    );
    const [baseline, ...others] = await withEngine(backends[name], hubs, (engine) => runJobs(engine, scenarios));
    for (const other of others) {
      expect(countsAt(other, 1, 1)).toEqual(countsAt(baseline, 1, 1));
      expect(other.finalSize).not.toEqual(baseline.finalSize);
    }
    expect(others[1].finalSize.every((size, run) => size >= baseline.finalSize[run] || size > NODES / 2)).toBe(true);
  });

  test('progress rises to 1, and an abort or a failing observer leaves the engine usable', async () => {
    await withEngine(backends[name], hubs, async (engine) => {
      const fractions = [];
      const [before] = await runJobs(engine, [outbreak], { batchRuns: 16, onProgress: (own) => fractions.push(own) });
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions.at(-1)).toBe(1);
      const endless = { ...outbreak, dynamics: { ...sis(2, 1), time: 'continuous' }, until: 1e9, every: 1e8 };
      const stop = new AbortController();
      const options = { signal: stop.signal, onProgress: () => stop.abort(new Error('enough')) };
      await expect(runJobs(engine, [endless], options)).rejects.toThrow('enough');
      await expect(engine.run([outbreak], { onTallies: () => Promise.reject(new Error('full')) })).rejects.toThrow(
        'full',
      );
      expect(firstDifference(before, (await runJobs(engine, [outbreak]))[0])).toBeUndefined();
    });
  });
});
