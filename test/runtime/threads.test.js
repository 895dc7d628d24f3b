// What threads share, and what they take over from the calling thread. Neither changes a result.

import { afterEach, expect, test, vi } from 'vitest';
import { platform } from '#platform';
import { DeviceError } from '../../src/base/errors.ts';
import { runEnsemble } from '../../src/ensemble/run-ensemble.ts';
import { storeEnsemble } from '../../src/ensemble/stored-ensemble.ts';
import { simulate } from '../../src/index.ts';
import { LocalModule } from '../../src/runtime/wasm/local.ts';
import { isWorthSharing, WasmThread } from '../../src/runtime/wasm/thread.ts';
import { openScenario } from '../../src/scenario/open.ts';
import { skewedNetwork } from '../support/discrete-runs.js';

vi.mock('../../src/runtime/wasm/thread.ts', async (load) => {
  const original = await load();
  return { ...original, isWorthSharing: vi.fn(original.isWorthSharing) };
});
afterEach(() => {
  vi.restoreAllMocks();
  isWorthSharing.mockReset();
});

const CPU = { backend: 'cpu', threads: 2 };
const SIR = { model: 'sir', parameters: { beta: 0.06, gamma: 0.2 } };

test.each([
  [{}, { ...SIR, runs: 300 }],
  [{}, { model: 'si', parameters: { beta: 0.01 }, runs: 100, until: 10 }],
  [{ directed: true }, { ...SIR, runs: 300 }],
  [
    { directed: true, maxWeight: 3 },
    { ...SIR, runs: 130 },
  ],
  [{ maxWeight: 3 }, { ...SIR, model: 'sis', rule: 'proportional', runs: 130, until: 10 }],
  [{}, { ...SIR, algorithm: 'events', runs: 40 }],
  [{ directed: true }, { ...SIR, model: 'sis', algorithm: 'events', runs: 40 }],
  [{}, { ...SIR, time: 'continuous', runs: 40 }],
])('a network that threads share gives the runs of one that they copy: %j, %j', async (kind, own) => {
  const scenario = { network: skewedNetwork(4000, 20_000, kind), infected: 4, until: 30, ...own };
  const share = vi.spyOn(WasmThread.prototype, 'share');
  const copied = await simulate(scenario, CPU);
  expect(share).not.toHaveBeenCalled();
  expect(copied.summary.finalSize.mean).toBeGreaterThan(copied.prevalence.mean[0]);
  isWorthSharing.mockReturnValue(true);
  expect((await simulate(scenario, CPU)).checksum).toBe(copied.checksum);
  expect(share).toHaveBeenCalled();
});

test('a worker serves one job after another, of any engine', async () => {
  const scenarios = [{}, { algorithm: 'events' }, { model: 'sis' }, {}].map((own) => {
    return { network: 'ba:n=300,m=3', ...SIR, infected: 3, runs: 64, until: 20, ...own };
  });
  const started = vi.spyOn(platform, 'startWorker');
  const checksums = [];
  for (const scenario of scenarios) checksums.push((await simulate(scenario, { ...CPU, threads: 1 })).checksum);
  expect(started.mock.calls.length).toBeLessThanOrEqual(1);
  expect(new Set(checksums).size).toBe(3);
  expect(checksums[3]).toBe(checksums[0]);
});

const MANY = { network: 'ba:n=40,m=2', model: 'sir', parameters: { beta: 0.2, gamma: 0.4 }, infected: 1, runs: 70_000 };

async function ensembleOf(scenario, options) {
  let ensemble;
  await runEnsemble(await openScenario(scenario), { ...CPU, ...options }, { onEnsemble: (made) => (ensemble = made) });
  return ensemble;
}

/** From parts that are too small for threads to reduce them. */
async function inParts(scenario, ranges) {
  const halves = ranges.flatMap(({ firstRun, runCount }) => [
    { firstRun, runCount: runCount >> 1 },
    { firstRun: firstRun + (runCount >> 1), runCount: runCount - (runCount >> 1) },
  ]);
  let merged;
  for (const range of halves.filter(({ runCount }) => runCount > 0)) {
    const part = await ensembleOf(scenario, { range });
    merged = merged?.merge(part) ?? part;
  }
  return merged;
}

test.each([{ until: 30 }, { model: 'sis', until: 9, every: 2 }, { algorithm: 'events' }, { time: 'continuous' }])(
  'threads reduce many runs as the calling thread does, with partial results on the way: %j',
  async (own) => {
    const scenario = { ...MANY, ...own };
    const local = vi.spyOn(LocalModule.prototype, 'request');
    const partials = [];
    const whole = await ensembleOf(scenario, { onPartial: (result) => partials.push(result) });
    expect(local).not.toHaveBeenCalled();
    expect(partials[0].perRun.finalSize).toHaveLength(partials[0].runs);
    expect(storeEnsemble(whole)).toEqual(storeEnsemble(await inParts(scenario, whole.ranges)));
  },
);

test('runs that a thread is still reducing are in the result of a job that is stopped', async () => {
  const scenario = { ...MANY, until: 30 };
  const controller = new AbortController();
  let [tallied, stopped] = [0];
  const hooks = {
    onTallies({ runCount }) {
      tallied += runCount;
      if (tallied > 9000) controller.abort(new Error('Enough.'));
    },
    onStopped: (result) => (stopped = result),
  };
  const options = { ...CPU, threads: 1, signal: controller.signal };
  await expect(runEnsemble(await openScenario(scenario), options, hooks)).rejects.toThrow('Enough.');
  const expected = await simulate(scenario, { ...CPU, range: { firstRun: 0, runCount: tallied } });
  expect([stopped.checksum, stopped.states]).toEqual([expected.checksum, expected.states]);
});

test('where no thread can start to reduce the runs, the calling thread does it', async () => {
  const scenario = { ...MANY, algorithm: 'events', until: 30 };
  const { checksum } = await simulate(scenario, CPU);
  vi.spyOn(WasmThread, 'start').mockRejectedValueOnce(new Error('Workers are not allowed here.'));
  const local = vi.spyOn(LocalModule.prototype, 'request');
  expect((await simulate(scenario, CPU)).checksum).toBe(checksum);
  expect(local).toHaveBeenCalled();
});

test('a job fails at once if the thread that has counted its runs does', async () => {
  const { request } = WasmThread.prototype;
  let failures = 0;
  vi.spyOn(WasmThread.prototype, 'request').mockImplementation(function (own, ...rest) {
    if (!own.calls?.some(([name, firstRun]) => name === 'hashRuns' && firstRun > 5000))
      return request.call(this, own, ...rest);
    failures++;
    return Promise.reject(new DeviceError('A CPU thread cannot get 1 GB. Use fewer threads.', 'memory'));
  });
  const onNote = vi.fn();
  await expect(simulate({ ...MANY, until: 30 }, { ...CPU, onNote })).rejects.toThrow('cannot get 1 GB');
  expect(failures).toBe(1);
  expect(onNote).not.toHaveBeenCalledWith(expect.stringContaining('Going on'));
});
