import code, { type Exports } from '../../../assembly/discrete/record.wasm';
import { type Fields, pack } from '../../runtime/layout.ts';
import { LocalModule, type Module, placeArrays } from '../../runtime/wasm/local.ts';
import { WasmThread } from '../../runtime/wasm/thread.ts';
import type { Curves } from '../curves.ts';
import type { Segment } from './batches.ts';
import * as L from './layout.ts';

/** Fewer runs cost the host little, and a longer log would take too much memory. */
const FEWEST_RUNS = 256;
const MOST_COUNTS = 2 ** 25;
const LABEL = 'the records of the runs';

export type RecordingThread = WasmThread<Exports>;

/** Undefined if none can start. The caller stops it. */
export function startRecordingThread(): Promise<RecordingThread | undefined> {
  return WasmThread.start(code).catch(() => undefined);
}

/** Keeps the flows of a segment's steps, for Wasm to turn into records at the end, several times as fast as `Recorder`. */
export class FlowLog {
  private readonly steps: Uint32Array[] = [];

  private constructor(
    private readonly wasm: Module<Exports>,
    private readonly segment: Segment,
    private readonly flows: readonly Fields<typeof L.Flow>[],
  ) {}

  /** Undefined if the counts are needed while the runs go on, or a log would not pay. */
  static open(
    segment: Segment,
    flows: readonly Fields<typeof L.Flow>[],
    thread?: RecordingThread,
  ): FlowLog | undefined {
    const { runCount, job } = segment;
    // With interventions, steps in which nothing can happen are skipped, and triggers read the cases.
    const isWatched = job.filter || job.interventions?.length;
    const fits = runCount >= FEWEST_RUNS && runCount * flows.length * (job.until ?? Infinity) <= MOST_COUNTS;
    const wasm = fits && !isWatched ? (thread ?? LocalModule.take(code)) : undefined;
    // A log makes just one request, so they can all share a module.
    if (wasm instanceof LocalModule) wasm.release();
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
  async finish(first: Curves, cases: Uint32Array) {
    const { wasm, steps } = this;
    const { runCount, job } = this.segment;
    const { stateCount } = first;
    const flowCount = this.flows.length;
    const stepCount = steps.length / flowCount || 0;
    const counts = new Uint32Array(runCount * steps.length);
    for (const [index, own] of steps.entries()) counts.set(own, index * runCount);
    const flows = Uint32Array.from(this.flows.flatMap((flow) => [...pack(L.Flow, flow)]));
    const bottom = wasm.top;
    const { at, writes } = placeArrays(wasm, LABEL, { counts, cases, flows, firstRecords: first.values });
    const columns = [4, 4, 4, 4, 8, 8].map(
      (bytes) => [wasm.allocate(LABEL, bytes * runCount), bytes * runCount] as const,
    );
    const [finalSize, peak, starts, lengths, peakTime, extinctionTime] = columns.map(([address]) => address);
    const rangeAt = wasm.allocate(LABEL, 8);
    const values = wasm.allocate(LABEL, 4 * runCount * (stateCount + 1) * (Math.ceil(stepCount / job.every) + 1));
    const response = wasm.request({
      globals: {
        ...{ ...at, stepCount, runCount, flowCount, stateCount, every: job.every, firstStride: first.starts[1] },
        ...{ finalSize, peak, peakTime, extinctionTime, values, starts, lengths },
      },
      writes,
      calls: [['recordRuns', rangeAt]],
      reads: [...columns, [rangeAt]],
    });
    wasm.top = bottom;
    const [sizes, peaks, runStarts, runLengths, peakTimes, endTimes, records] = (await response).read;
    const words = (buffer: ArrayBuffer) => new Uint32Array(buffer);
    return {
      curves: { stateCount, values: words(records), starts: words(runStarts), lengths: words(runLengths) },
      finalSize: words(sizes),
      peak: words(peaks),
      peakTime: new Float64Array(peakTimes),
      extinctionTime: new Float64Array(endTimes),
    };
  }
}
