import { type Monitor, Scheduler, type Work } from '../../runtime/scheduler.ts';
import type { Job } from '../../scenario/job.ts';
import type { Observer } from '../engine.ts';
import { type Batch, gatherBatch, type Output, toTallies } from './batch.ts';
import type { CompiledJob } from './compile.ts';

type QueuedBatch = Batch & { readonly jobIndex: number };

/** The jobs of one call. Each is compiled when its turn comes, and cut into batches of the size that a worker wants. */
export class JobQueue {
  /** Runs that are in no batch yet: of all jobs, and of the current one. */
  runsLeft: number;
  jobRunsLeft = 0;
  private jobIndex = -1;
  private compiled?: CompiledJob;

  constructor(
    private readonly jobs: readonly Job[],
    readonly observer: Observer,
    private readonly compile: (job: Job) => CompiledJob,
  ) {
    this.runsLeft = jobs.reduce((sum, { runCount }) => sum + runCount, 0);
  }

  /**
   * @param size The most runs for a worker's next batch, and the other arguments of `gatherBatch`.
   * @param simulate With one worker it may resolve with undefined, to have the runs cut into a batch again.
   */
  run(
    workerCount: number,
    size: (compiled: CompiledJob, worker: number) => [runs: number, bytes?: number],
    simulate: (batch: Batch, monitor: Required<Monitor>, worker: number) => Promise<Output | undefined>,
    options: Pick<Work<number, QueuedBatch, Output>, 'overlaps' | 'preparesNext' | 'interrupt'> = {},
  ): Promise<void> {
    return new Scheduler(this.runsLeft, this.observer).run({
      workers: [...Array(workerCount).keys()],
      next: (worker) => {
        const compiled = this.current();
        if (!compiled) return undefined;
        const [runs, bytes] = size(compiled, worker);
        const firstRun = compiled.job.firstRun + compiled.job.runCount - this.jobRunsLeft;
        const batch = gatherBatch(compiled, firstRun, Math.min(runs, this.jobRunsLeft), bytes);
        this.take(batch.runCount);
        return { ...batch, jobIndex: this.jobIndex };
      },
      run: async (worker, batch, monitor) => {
        const output = await simulate(batch, monitor, worker);
        if (!output) this.take(-batch.runCount);
        return output;
      },
      ...options,
      deliver: (output, batch) => this.observer.onTallies(batch.jobIndex, toTallies(batch, output)),
    });
  }

  private current(): CompiledJob | undefined {
    while (this.jobRunsLeft === 0) {
      const job = this.jobs[++this.jobIndex];
      if (!job) return undefined;
      this.compiled = this.compile(job);
      this.jobRunsLeft = job.runCount;
    }
    return this.compiled;
  }

  private take(runs: number): void {
    this.runsLeft -= runs;
    this.jobRunsLeft -= runs;
  }
}
