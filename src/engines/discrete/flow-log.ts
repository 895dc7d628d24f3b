import code, { type Exports } from '../../../assembly/discrete/record.wasm';
import { type Fields, pack } from '../../runtime/layout.ts';
import { type LocalModule, localModule } from '../../runtime/wasm/local.ts';
import type { Curves } from '../curves.ts';
import type { Segment } from './batches.ts';
import * as L from './layout.ts';

/** Fewer runs cost the host little, and a longer log would take too much memory. */
const FEWEST_RUNS = 256;
const MOST_COUNTS = 2 ** 25;

/** Keeps the flows of a segment's steps, for Wasm to turn into records at the end, several times as fast as `Recorder`. */
export class FlowLog {
  private readonly steps: Uint32Array[] = [];

  private constructor(
    private readonly wasm: LocalModule<Exports>,
    private readonly segment: Segment,
    private readonly flows: readonly Fields<typeof L.Flow>[],
  ) {}

  /** Undefined if the counts are needed while the runs go on, or a log would not pay. */
  static open(segment: Segment, flows: readonly Fields<typeof L.Flow>[]): FlowLog | undefined {
    const { runCount, job } = segment;
    // With interventions, steps in which nothing can happen are skipped, and triggers read the cases.
    const isWatched = job.filter || job.interventions?.length;
    const fits = runCount >= FEWEST_RUNS && runCount * flows.length * (job.until ?? Infinity) <= MOST_COUNTS;
    const wasm = fits && !isWatched ? localModule(code) : undefined;
    return wasm && new FlowLog(wasm, segment, flows);
  }

  /** Takes the next step's flows, by [flow][lane]. Returns their sum. */
  add(flows: Uint32Array, lanes: number): number {
    const { firstLane, runCount } = this.segment;
    let total = 0;
    for (let first = firstLane; first < this.flows.length * lanes; first += lanes) {
      const own = flows.subarray(first, first + runCount);
      for (let run = 0; run < own.length; run++) total += own[run];
      this.steps.push(own);
    }
    return total;
  }

  /** @param first Has record 0 of each run, evenly spaced. */
  finish(first: Curves, cases: Uint32Array) {
    const { wasm, steps, flows } = this;
    const { runCount, job } = this.segment;
    const { stateCount } = first;
    const stepCount = steps.length / flows.length || 0;
    wasm.top = wasm.heapStart;
    const counts = wasm.allocate(4 * runCount * steps.length);
    const words = new Uint32Array(wasm.buffer, counts);
    for (const [index, own] of steps.entries()) words.set(own, index * runCount);
    const [finalSize, peak, starts, lengths, peakTime, extinctionTime] = [4, 4, 4, 4, 8, 8].map((bytes) =>
      wasm.allocate(bytes * runCount),
    );
    const values = wasm.allocate(4 * runCount * (stateCount + 1) * (Math.ceil(stepCount / job.every) + 1));
    wasm.set({
      ...{ counts, stepCount, runCount, flowCount: flows.length, stateCount, every: job.every },
      ...{ finalSize, peak, peakTime, extinctionTime, values, starts, lengths, cases: wasm.upload(cases) },
      ...{ firstRecords: wasm.upload(first.values), firstStride: first.starts[1] },
      flows: wasm.upload(Uint32Array.from(flows.flatMap((flow) => [...pack(L.Flow, flow)]))),
    });
    const size = wasm.exports.recordRuns();
    const wordsAt = (address: number, count = runCount) => new Uint32Array(wasm.buffer, address, count).slice();
    const timesAt = (address: number) => new Float64Array(wasm.buffer, address, runCount).slice();
    return {
      curves: { stateCount, values: wordsAt(values, size), starts: wordsAt(starts), lengths: wordsAt(lengths) },
      finalSize: wordsAt(finalSize),
      peak: wordsAt(peak),
      peakTime: timesAt(peakTime),
      extinctionTime: timesAt(extinctionTime),
    };
  }
}
