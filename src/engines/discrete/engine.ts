import type { Network } from '../../network/network.ts';
import type { Backend } from '../../runtime/backend.ts';
import { Scheduler } from '../../runtime/scheduler.ts';
import { type Engine, MANY_RUNS } from '../engine.ts';
import { type BatchContext, BatchRun } from './batch-run.ts';
import { groupJobs, packBatches } from './batches.ts';
import { CpuDevice } from './cpu/device.ts';
import type { EdgeClasses } from './edge-classes.ts';
import { type RecordingThread, startRecordingThread } from './flow-log.ts';
import { LANES } from './layout.ts';
import { RegimeWriter } from './regimes.ts';
import type { Device } from './stepper.ts';
import { traceRun } from './trace.ts';

/** With this many vectors for each thread, a first batch of one shows how sparse the epidemic is. */
const TRIAL_VECTORS = 8;
const LEAST_NODES = 2048;
/** Of the nodes, visited in the mean step. */
const SPARSE_SHARE = 0.4;

/** Discrete time by bit slicing (multi-spin coding): 128 runs to a vector, and the same runs on both backends. */
export function createDiscreteEngine(backend: Backend, network: Network): Engine {
  let opened: Device | undefined;
  let edges: EdgeClasses | undefined;
  let recording: Promise<RecordingThread | undefined> | undefined;

  return {
    async run(jobs, observer) {
      observer.signal?.throwIfAborted();
      const groups = groupJobs(network, jobs, edges);
      const totalRuns = jobs.reduce((sum, { runCount }) => sum + runCount, 0);
      const scheduler = new Scheduler(totalRuns, observer);
      if (totalRuns >= MANY_RUNS) recording ??= startRecordingThread();
      opened ??= await openDevice(backend, network);
      const device = opened;
      for (const group of groups) {
        const { program } = group;
        edges = program.edges ?? edges;
        const most = Math.min(group.mostVectors, Math.ceil((observer.batchRuns ?? Infinity) / LANES));
        const { steppers, vectors } = await device.prepare(program, { total: group.vectors, most });
        const recordingThread = await recording;
        const experience: BatchContext['experience'] = { firstSlice: 1 };
        // A thread's vectors share one active set, so where cases are few, each takes a batch of its own.
        const mayNarrow =
          backend.name === 'cpu' &&
          group.vectors >= TRIAL_VECTORS * steppers.length &&
          network.nodeCount >= LEAST_NODES;
        const width = () => (mayNarrow && (experience.visitedShare ?? 0) < SPARSE_SHARE ? 1 : vectors);
        const batches = packBatches(jobs, group, width);
        const running = scheduler.run({
          workers: steppers.map((stepper) => ({
            stepper,
            regimes: new RegimeWriter(network, program, stepper, vectors),
          })),
          next: () => batches.next().value,
          run(worker, batch, { signal, onProgress }) {
            const { until } = batch.segments[0].job;
            const run = new BatchRun({ network, program, signal, experience, recordingThread, ...worker }, batch);
            return run.run((time) => onProgress(until ? time / until : 0));
          },
          async deliver(finished, { segments }) {
            const tallies = await finished.tallies;
            for (const [index, { jobIndex }] of segments.entries()) {
              observer.signal?.throwIfAborted();
              await observer.onTallies(jobIndex, tallies[index]);
            }
          },
          overlaps: true,
          interrupt: () => device.interrupt?.(),
        });
        await running.catch((error) => device.release().then(() => Promise.reject(error)));
      }
      observer.onProgress?.(1);
    },
    trace: (job, run, signal) => traceRun(network, job, run, signal),
    async close() {
      const thread = recording;
      recording = undefined;
      await Promise.all([opened?.release(), thread?.then((own) => own?.stop())]);
    },
  };
}

async function openDevice(backend: Backend, network: Network): Promise<Device> {
  if (backend.name === 'cpu') return new CpuDevice(network, backend.threads);
  const { GpuDevice } = await import('./webgpu/device.ts');
  return new GpuDevice(backend.gpu, network);
}
