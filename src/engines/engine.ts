import type { Job } from '../scenario/job.ts';
import type { Counts, Curves } from './curves.ts';

/** From so many runs on, threads turn tallies into curves. Fewer take less time than a thread does to start. */
export const MANY_RUNS = 2 ** 16;

/** Simulates on one network, which is uploaded once. One call at a time. */
export interface Engine {
  /** Runs every job. Jobs that differ only in numbers may share dispatches; no tally depends on that. */
  run(jobs: readonly Job[], observer: Observer): Promise<void>;
  /** Every transition of one run of a job, in order of time: the same run that `run` tallies. */
  trace(job: Job, run: number, signal?: AbortSignal): Promise<Trace>;
  /** Frees buffers and threads, and leaves the backend open. */
  close(): Promise<void>;
}

export interface Observer {
  /** Called for each finished batch, in any order. The engine waits for it, and never touches the arrays again. */
  onTallies(jobIndex: number, tallies: Tallies): void | Promise<void>;
  /** The share of all the work that is done, from 0 to 1. */
  onProgress?(fraction: number): void;
  /** Makes `run` reject with the signal's reason within a moment. The engine stays usable. */
  signal?: AbortSignal;
  /** Caps the runs in a batch, which the engine otherwise fits to the device. It may round up to 128. */
  batchRuns?: number;
}

/** What happened in the consecutive runs of one batch. In the layouts, the last index varies fastest. */
export interface Tallies {
  readonly firstRun: number;
  readonly runCount: number;
  /** Without a horizon: up to the first record at or after the batch's last transition, which holds from then on. */
  readonly recordCount: number;
  readonly curves: Curves;
  /** Distinct nodes that were ever a case up to the horizon, those at time 0 included. */
  readonly finalSize: Counts;
  /** The most cases at once, and the first time with that many. */
  readonly peak: Counts;
  readonly peakTime: Float64Array;
  /** The time from which there was no case up to the horizon; Infinity if cases remain. */
  readonly extinctionTime: Float64Array;
  readonly nodes?: NodeTallies;
  readonly groups?: GroupTallies;
  /** On a network with layers: the infections along the edges of each, summed over the runs. */
  readonly layers?: Float64Array;
  readonly places?: PlaceTallies;
}

/** Whole-number sums over the batch's runs, for each node. A case at time 0 is an infection at time 0. */
export interface NodeTallies {
  readonly runsInfected: Float64Array;
  readonly infections: Float64Array;
  /** Times of first infection, each rounded to whole `timeUnit`s, so that sums do not depend on their order. */
  readonly firstInfectionTime: Float64Array;
  /** The same in every batch of a scenario; 1 in discrete time. */
  readonly timeUnit: number;
}

/** Sums over the batch's runs. */
export interface GroupTallies {
  /** [record][state][group] */
  readonly counts: Float64Array;
  /** [record][group] */
  readonly incidence: Float64Array;
}

export interface PlaceTallies {
  /** The first time at which a place holds a case, or `NEVER`: [place][run]. */
  readonly arrivals: Uint32Array;
  /** People, summed over the batch's runs: [record][state][watched place]. */
  readonly counts: Float64Array;
}

export const NEVER = 0xffffffff;

/** Parallel arrays with an entry for each transition. The initial state is the job's placement. */
export interface Trace {
  readonly times: Float64Array;
  readonly nodes: Uint32Array;
  /** The state entered. */
  readonly states: Uint8Array;
  /** The neighbour that caused a contact transition, else −1. */
  readonly infectors: Int32Array;
}
