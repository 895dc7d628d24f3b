import { nextTask } from '../base/pause.ts';

/** Follows a piece of work, and can stop it. */
export interface Monitor {
  /** Makes the work reject with the signal's reason within a moment. */
  signal?: AbortSignal;
  /** The share of the work that is done, from 0 to 1. */
  onProgress?(share: number): void;
}

/** Batches of runs, and the workers that take them: CPU threads, or one GPU. */
export interface Work<Worker, Batch, Result> {
  readonly workers: readonly Worker[];
  /** The next batch for a worker that is free. With none, that worker is done. */
  next(worker: Worker): Batch | undefined;
  /** Resolves with undefined if it gave the batch back, for `next` to hand out again. */
  run(worker: Worker, batch: Batch, monitor: Required<Monitor>): Promise<Result | undefined>;
  /** Called for one batch at a time, and never after a failure. The batch's worker waits for it. */
  deliver(result: Result, batch: Batch): void | Promise<void>;
  /** Delivers batches in the order that they were handed out, rather than as they finish. */
  readonly inOrder?: boolean;
  /** Lets a worker start its next batch before its last is delivered. A failure can then lose both. */
  readonly overlaps?: boolean;
  /** Whether the batch after this one is to be made ready while it runs. No other worker can then take those runs. */
  preparesNext?(batch: Batch): boolean;
  /** Called at the first failure, to stop workers that would not notice the signal soon. */
  interrupt?(): unknown;
}

/** Hands batches to workers, and adds up their progress over any number of calls of `run`. */
export class Scheduler {
  private runsDone = 0;
  private reported = 0;

  constructor(
    private readonly totalRuns: number,
    private readonly monitor: Monitor,
  ) {}

  /** Rejects with the first failure, or the reason for an abort, once no worker is busy. */
  async run<Worker, Batch extends { readonly runCount: number }, Result>(
    work: Work<Worker, Batch, Result>,
  ): Promise<void> {
    const failure = new AbortController();
    const { signal } = failure;
    let delivered: Promise<void> = Promise.resolve();
    let interrupted: unknown;
    const fail = (reason: unknown) => {
      if (signal.aborted) return;
      failure.abort(reason);
      interrupted = work.interrupt?.();
    };

    const startBatch = (worker: Worker, batch: Batch) => {
      let share = 0;
      const onProgress = (now: number) => {
        const gain = now - share;
        share = now;
        if (!signal.aborted) this.advance(gain * batch.runCount);
      };
      const running = work.run(worker, batch, { signal, onProgress });
      const finished = running.catch(fail);
      const deliver = () => {
        delivered = delivered
          .then(async () => {
            const result = await running;
            if (signal.aborted) return;
            if (result !== undefined) await work.deliver(result, batch);
            onProgress(result === undefined ? 0 : 1);
          })
          .catch(fail);
        return delivered;
      };
      return { finished, deliver };
    };

    const serve = async (worker: Worker) => {
      let deliverLast: (() => Promise<void>) | undefined;
      let prepared: Batch | undefined;
      while (!signal.aborted) {
        const batch = prepared ?? work.next(worker);
        if (!batch) break;
        const { finished, deliver } = startBatch(worker, batch);
        // The worker is given its next batch first, so that it computes while the host digests the last.
        if (deliverLast) await nextTask().then(deliverLast);
        prepared = work.preparesNext?.(batch) ? work.next(worker) : undefined;
        const isPostponed = work.overlaps && !work.inOrder;
        if (!work.inOrder) await finished;
        deliverLast = isPostponed ? deliver : undefined;
        if (!isPostponed) await deliver();
      }
      await deliverLast?.();
    };

    const outer = this.monitor.signal;
    const abort = () => fail(outer?.reason);
    outer?.throwIfAborted();
    outer?.addEventListener('abort', abort);
    await Promise.all(work.workers.map((worker) => serve(worker).catch(fail)));
    outer?.removeEventListener('abort', abort);
    await interrupted;
    signal.throwIfAborted();
  }

  /** What is reported never falls, even when a batch is given back. */
  private advance(runs: number): void {
    this.runsDone += runs;
    // Fractions of batches do not add up exactly.
    const isDone = this.runsDone > this.totalRuns * (1 - 1e-12);
    this.reported = isDone ? 1 : Math.max(this.reported, this.runsDone / this.totalRuns);
    this.monitor.onProgress?.(this.reported);
  }
}
