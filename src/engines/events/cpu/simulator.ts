import code, { type Exports } from '../../../../assembly/events/advance.wasm';
import type { Network } from '../../../network/network.ts';
import { threadsThatFit } from '../../../runtime/memory.ts';
import { Scheduler } from '../../../runtime/scheduler.ts';
import { ThreadPool } from '../../../runtime/wasm/pool.ts';
import type { Trace } from '../../engine.ts';
import { BATCH_BYTES, gatherBatch } from '../batch.ts';
import type { CompiledJob } from '../compile.ts';
import type { JobQueue } from '../job-queue.ts';
import { EventThread } from './thread.ts';

/** A batch should take about this long: far more than its messages do, and little enough to share the work evenly. */
const BATCH_MILLISECONDS = 100;
const MAX_BATCH_RUNS = 2 ** 14;
/** If so many runs fit a batch, drawing their seeds is a fair part of their cost. */
const QUICK_BATCH_RUNS = 512;

/** A generous figure for a thread's copy of the network and its queue. */
export function threadBytes(network: Network): number {
  return 64 * network.nodeCount + 16 * network.neighbours.length;
}

/** Runs can differ a millionfold in cost, so each thread sizes its next batch by the time that its last one took. */
export class CpuSimulator {
  private readonly pool: ThreadPool<Exports, EventThread>;
  private readonly threads: number;

  constructor(network: Network, threads: number) {
    this.pool = new ThreadPool(code, EventThread.start);
    this.threads = threadsThatFit(threads, threadBytes(network));
  }

  run(queue: JobQueue): Promise<void> {
    const sizes: { compiled: CompiledJob; runs: number }[] = [];
    // Threads start while the job is compiled. A failure shows when one is asked for.
    for (let worker = 0; worker < Math.min(this.threads, queue.runsLeft); worker++)
      this.pool.get(worker).catch(() => {});
    return queue.run(
      this.threads,
      (compiled, worker) => {
        const runs = sizes[worker]?.compiled === compiled ? sizes[worker].runs : 1;
        return [Math.min(runs, Math.ceil(queue.runsLeft / this.threads), queue.observer.batchRuns ?? Infinity)];
      },
      async (batch, monitor, worker) => {
        const { compiled } = batch;
        const thread = await this.pool.get(worker);
        const started = performance.now();
        const output = await thread.simulate(batch, monitor.onProgress);
        // Node tallies cost time for every node in every batch, so their batches are longer.
        const aim = BATCH_MILLISECONDS + (compiled.job.tallyNodes ? compiled.network.nodeCount / 1000 : 0);
        const roomFor = (BATCH_BYTES / 4 / output.curves.values.length) * batch.runCount;
        const scaled = batch.runCount * Math.min(8, aim / (performance.now() - started));
        sizes[worker] = { compiled, runs: Math.max(1, Math.floor(Math.min(scaled, roomFor, MAX_BATCH_RUNS))) };
        return output;
      },
      { overlaps: true, preparesNext: ({ runCount }) => runCount >= QUICK_BATCH_RUNS, interrupt: () => this.close() },
    );
  }

  async traces(compiled: CompiledJob, signal?: AbortSignal): Promise<Trace[]> {
    const { firstRun, runCount } = compiled.job;
    let traces: Trace[] = [];
    const batches = [gatherBatch(compiled, firstRun, runCount, Infinity)];
    await new Scheduler(runCount, { signal }).run({
      workers: [await this.pool.get(0)],
      next: () => batches.pop(),
      run: (thread, batch) => thread.traces(batch),
      deliver(made) {
        traces = made;
      },
      interrupt: () => this.close(),
    });
    return traces;
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
