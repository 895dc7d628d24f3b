// How the steppers share out the work: drawing the start, switching triggers and splitting steps. None may change a run.

import { describe, expect, test, vi } from 'vitest';
import { Partition } from '../../../src/engines/discrete/cpu/partition.ts';
import { Team } from '../../../src/engines/discrete/cpu/team.ts';
import { FlowLog } from '../../../src/engines/discrete/flow-log.ts';
import { Slices } from '../../../src/engines/discrete/slices.ts';
import { runEnsemble } from '../../../src/ensemble/run-ensemble.ts';
import { storeEnsemble } from '../../../src/ensemble/stored-ensemble.ts';
import { generateNetwork, packNetwork, simulate } from '../../../src/index.ts';
import { openBackend } from '../../../src/runtime/backend.ts';
import { Kernel } from '../../../src/runtime/webgpu/kernel.ts';
import { openScenario } from '../../../src/scenario/open.ts';
import { prepareJob } from '../../../src/scenario/prepare.ts';
import { BACKEND_NAMES, useBackends } from '../../support/backends.js';
import { digest, runJobs, tally, withEngine } from '../../support/discrete-runs.js';

const backends = useBackends();
const SIS = { model: 'sis', parameters: { beta: 0.05, gamma: 0.2 } };
const jobFor = async (scenario) => prepareJob(await openScenario(scenario));

describe.each(BACKEND_NAMES)('on %s', (name) => {
  const periods = { latent: 'gamma:shape=3,mean=2', infectious: 'fixed:3' };
  test.each([
    ['er:n=700,k=6', { model: 'seir', parameters: { beta: 0.1 }, periods, infected: 20, initial: { I: 9, R: 90 } }],
    ['er:n=16384,k=4', { ...SIS, infected: '27%', immunize: 'uniform:0.2', seed: 2 ** 40 + 3 }],
  ])('a start that is drawn by a kernel is that of the host: %s', async (spec, scenario) => {
    const network = generateNetwork(spec);
    const job = { ...(await jobFor({ ...scenario, network, until: 4 })), firstRun: 100, runCount: 90 };
    expect(job.place.uniform).toBeDefined();
    const unused = Object.assign(() => expect.unreachable(), { uniform: job.place.uniform });
    const jobs = [
      { ...job, place: unused },
      { ...job, place: (run) => job.place(run) },
      { ...job, place: unused },
    ];
    const [drawn, placed, again] = await withEngine(backends[name], network, (engine) => runJobs(engine, jobs));
    expect(digest(drawn)).toEqual(digest(placed));
    expect(digest(again)).toEqual(digest(placed));
  });
});

test.each([
  {
    model: 'sis',
    parameters: { beta: 0.1, gamma: 0.3 },
    interventions: [{ factor: 0, from: 9, until: 30 }],
    until: 45,
  },
  {
    model: 'seir',
    parameters: { beta: 0.3 },
    periods: { latent: 'fixed:1', infectious: 'gamma:shape=2,mean=2' },
    groupBy: ['degree'],
  },
])('threads that split the nodes of a batch give the runs of one thread: $model', async (own) => {
  const scenario = { network: 'ba:n=5e4,m=3', infected: 10, runs: 40, ...own };
  const split = vi.spyOn(Team.prototype, 'advanceSplit');
  // The ranges move before every other step, whatever the timings.
  let steps = 0;
  vi.spyOn(Partition.prototype, 'isUneven').mockImplementation(() => steps++ % 2 === 1);
  const [alone, together] = [
    await simulate(scenario, { backend: 'cpu', threads: 1 }),
    await simulate(scenario, { backend: 'cpu', threads: 3 }),
  ];
  expect(split).toHaveBeenCalled();
  expect(steps).toBeGreaterThan(1);
  vi.restoreAllMocks();
  expect([together.checksum, together.groups]).toEqual([alone.checksum, alone.groups]);
});

test('a sparse step with too many exposures to push gives the same runs by pulling', async () => {
  const scenario = {
    ...SIS,
    network: 'er:n=4e4,k=20',
    parameters: { beta: 0.003, gamma: 0.02 },
    infected: 50,
    until: 5,
  };
  // Seven vectors in a batch pass the room for exposures, and three do not.
  const checksumBy = async (batchRuns) =>
    (await simulate({ ...scenario, runs: 896 }, { backend: 'cpu', threads: 1, batchRuns })).checksum;
  expect(await checksumBy(896)).toBe(await checksumBy(384));
});

test('a start that is not uniform is left to the host', async () => {
  const others = [
    { immunize: 'targeted:0.1' },
    { infected: '60%' },
    { infectedBy: 'degree' },
    { infectedNodes: ['1'] },
  ];
  for (const other of others)
    expect((await jobFor({ ...SIS, network: 'ba:n=50,m=2', until: 1, ...other })).place.uniform).toBeUndefined();
});

test('the GPU switches triggers as the host does, without waiting for it in each step', async () => {
  const network = generateNetwork('ba:n=3000,m=3');
  const until = 80;
  const jobAt = async (onAt) => ({
    ...(await jobFor({
      ...{ model: 'sirs', parameters: { beta: 0.15, gamma: 0.3, delta: 0.1 }, network, until, runs: 70 },
      interventions: [
        { factor: 0, onAt, offBelow: 3 },
        { factor: 0.5, onAt: 4, offBelow: 2, from: 10, until: 50 },
      ],
    })),
    firstRun: 100,
  });
  const jobs = [await jobAt(6), await jobAt(300)];
  const submit = vi.spyOn(backends.webgpu.gpu, 'submit');
  const [onCpu, onGpu] = await Promise.all(
    BACKEND_NAMES.map((name) => withEngine(backends[name], network, (engine) => runJobs(engine, jobs))),
  );
  expect(digest(onGpu)).toEqual(digest(onCpu));
  const stepBytes = 4 * (1 + 4 * 4 * 128);
  const sizes = submit.mock.calls.flatMap(([, reads = []]) => reads.map(({ bytes }) => bytes / stepBytes));
  submit.mockRestore();
  expect(sizes.every(Number.isInteger)).toBe(true);
  expect(Math.max(...sizes)).toBeGreaterThan(1);
});

test('on a card, a step of a network with hubs takes 3 dispatches', async () => {
  const network = generateNetwork('ba:n=140000,m=2');
  const backend = await openBackend({ backend: 'webgpu' });
  backend.gpu.software = false;
  const spies = ['dispatch', 'dispatchIndirect'].map((name) => vi.spyOn(Kernel.prototype, name));
  try {
    for (const infected of [1, 500]) {
      const job = await jobFor({ ...SIS, network, infectedNodes: [...Array(infected).keys()], until: 3, runs: 128 });
      for (const spy of spies) spy.mockClear();
      expect(digest(await tally(backend, network, job))).toEqual(digest(await tally(backends.cpu, network, job)));
      expect(spies[0].mock.calls.length + spies[1].mock.calls.length).toBeLessThanOrEqual(1 + 3 * 3);
    }
  } finally {
    vi.restoreAllMocks();
    backend.close();
  }
});

test.each([5, 400])(
  'the GPU adds up hubs of few and of many pieces as the CPU does, from %i seeds',
  async (infected) => {
    const sizes = [300, 9000, 2000];
    const sources = sizes.flatMap((size, hub) => Array(size).fill(hub));
    const network = packNetwork({ sources, targets: sources.map((_, leaf) => sizes.length + leaf) });
    const job = await jobFor({ ...SIS, network, parameters: { beta: 0.01, gamma: 0.1 }, infected, until: 6 });
    const [onCpu, onGpu] = await Promise.all(
      BACKEND_NAMES.map((name) => tally(backends[name], network, { ...job, runCount: 128 })),
    );
    expect(Math.max(...onCpu.finalSize)).toBeGreaterThan(infected + 20);
    expect(digest(onGpu)).toEqual(digest(onCpu));
  },
);

test('however fast the device, sparse steps stop soon after an epidemic has woken the network', () => {
  const nodes = 1e6;
  const transitionsAt = (step) => Math.min(100 * nodes, 1000 * 1.8 ** step);
  const slices = new Slices(nodes, 256, 1);
  slices.restart(transitionsAt(0));
  const inFlight = [];
  let [issued, time, lastSparse] = [0, 0, 0];
  while (time < 100) {
    while (inFlight.length < 2) {
      const { count, sparse } = slices.next(issued - time, 1000);
      inFlight.push(count);
      issued += count;
      if (sparse) lastSparse = issued;
    }
    const count = inFlight.shift();
    slices.addTiming(count, 0.001);
    for (let step = 0; step < count; step++) slices.addStep(transitionsAt(++time), nodes);
  }
  expect(transitionsAt(lastSparse)).toBeGreaterThan(nodes / 8);
  expect(transitionsAt(lastSparse)).toBeLessThan(nodes);
});

test.each([
  { ...SIS, until: 31, every: 4 },
  { model: 'seirs', parameters: { beta: 0.2, gamma: 0.3, sigma: 0.5, delta: 0.1 }, until: 40, immunize: 'uniform:0.2' },
  { model: 'sir', parameters: { beta: 0.3, gamma: 0.5 }, until: 60, groupBy: ['degree'] },
  { model: 'sir', parameters: { beta: 0.3, gamma: 0.5 }, until: 0 },
])('many runs, which are recorded and summed up in Wasm, are those of few: %j', async (own) => {
  const scenario = { network: 'ba:n=300,m=2', infected: 1, runs: 3000, ...own };
  const logged = vi.spyOn(FlowLog.prototype, 'finish');
  const resultOf = async (range) => {
    let ensemble;
    const options = { backend: backends.cpu, range };
    await runEnsemble(await openScenario(scenario), options, { onEnsemble: (made) => (ensemble = made) });
    return ensemble;
  };
  const merged = await resultOf({ firstRun: 0, runCount: 250 });
  for (let firstRun = 250; firstRun < 3000; firstRun += 250) {
    merged.merge(await resultOf({ firstRun, runCount: 250 }));
  }
  expect(logged).not.toHaveBeenCalled();
  expect(storeEnsemble(await resultOf())).toEqual(storeEnsemble(merged));
  expect(logged).toHaveBeenCalled();
  logged.mockRestore();
});
