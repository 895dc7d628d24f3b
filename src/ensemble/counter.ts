// Counts runs that stay in a narrow range straight into histograms, in Wasm. That is nearly all on a small network, or
// in small outbreaks. The histograms last from batch to batch, so a run costs only the records that it stores.
import code, { type Exports } from '../../assembly/ensemble/reduce.wasm';
import { roundUp } from '../base/bytes.ts';
import type { Tallies } from '../engines/engine.ts';
import { LocalModule, type Module, placeArrays, type ShortRequest, whenDone } from '../runtime/wasm/local.ts';
import { WasmThread } from '../runtime/wasm/thread.ts';
import { distributionOfHistogram } from './distribution.ts';
import { Cell, HistogramKind } from './layout.ts';
import type { Series } from './shape.ts';
import type { Table } from './table.ts';

/** Sums over more runs would not be exact, and a larger batch is not worth a copy. */
const MOST_RUNS = 2 ** 20;
const MOST_VALUES = 2 ** 25;
/** Of one histogram, and of all. Fewer would take few runs, and more would not stay in the caches. */
const FEWEST_COUNTERS = 16;
const MOST_COUNTERS = 2048;
const ALL_COUNTERS = 2 ** 22;

/** The kernel may write so far past a run's last value. */
const VECTOR_BYTES = 16;
const LABEL = 'the histograms of the runs';

export type CountingThread = WasmThread<Exports>;

/** Undefined if none can start. The caller stops it. */
export function startCountingThread(): Promise<CountingThread | undefined> {
  return WasmThread.start(code).catch(() => undefined);
}

export class Counter {
  private readonly span: number;
  /** Where its blocks start and end. */
  private readonly bottom: number;
  private readonly base: number;
  private readonly opening: Required<Pick<ShortRequest<Exports>, 'globals' | 'writes'>>;
  private offered = 0;
  private counted = 0;

  private constructor(
    private readonly wasm: Module<Exports>,
    private readonly series: readonly Series[],
    private readonly rows: number,
    runs: number,
    { curves: { stateCount, values, starts } }: Tallies,
  ) {
    const { top } = series[0].grid;
    const histograms = HistogramKind.COUNT * rows * series.length;
    // Reading the counters should cost less than filling them.
    const fitting = Math.min(MOST_COUNTERS, runs / 16, ALL_COUNTERS / histograms);
    // Whole vectors, but an odd number of them, so that the histograms do not compete for the same cache sets.
    const span = fitting >= FEWEST_COUNTERS ? roundUp(Math.min(top + 1, fitting), 8) + 4 : 0;
    // Each series' range lies around its first value in some run.
    const least = Uint32Array.from(series, ({ states }) => {
      const first = states.reduce((sum, state) => sum + values[starts[0] + state], 0);
      return Math.max(0, Math.min(first - (span >> 1), top + 1 - span));
    });
    const summed = Uint32Array.from(series[stateCount + 1]?.states ?? []);
    [this.span, this.bottom] = [span, wasm.top];
    const { at, writes } = placeArrays(wasm, LABEL, { summed, leastValues: least });
    const counters = wasm.allocate(LABEL, 4 * histograms * span);
    const sizes = { width: stateCount + 1, seriesCount: series.length, span, rows, summedCount: summed.length };
    this.base = wasm.top;
    this.opening = { globals: { ...at, ...sizes, counters }, writes };
  }

  /**
   * Undefined if Wasm cannot take such batches.
   * @param records The most that a counted run may store.
   * @param runs How many are expected.
   * @param thread With one, the counter answers with promises.
   */
  static open(series: readonly Series[], records: number, runs: number, first: Tallies, thread?: CountingThread) {
    const wasm = series[0].grid.top < 2 ** 32 && Counter.takes(first) ? (thread ?? LocalModule.take(code)) : undefined;
    return wasm && new Counter(wasm, series, records + 1, runs, first);
  }

  static takes({ curves: { values }, runCount }: Tallies): boolean {
    return values instanceof Uint32Array && values.length <= MOST_VALUES && runCount <= MOST_RUNS;
  }

  hasRoomFor({ runCount }: Tallies): boolean {
    return this.offered + runCount <= MOST_RUNS;
  }

  /** Gives each run's hash, and a 1 for each that it has not counted. */
  add({ firstRun, runCount, recordCount, curves, finalSize }: Tallies, majorSize: number) {
    const { wasm, opening } = this;
    const marks = new Uint8Array(runCount);
    for (let run = 0; run < runCount; run++) marks[run] = Number(finalSize[run] >= majorSize);
    wasm.top = this.base;
    const { values, starts, lengths } = curves;
    const { at, writes } = placeArrays(wasm, LABEL, { values, starts, lengths, marks });
    const hashes = wasm.allocate(LABEL, 4 * runCount);
    const scratch = wasm.allocate(LABEL, 8 * recordCount * this.series.length + VECTOR_BYTES);
    const response = wasm.request({
      globals: { ...opening.globals, ...at, hashes, scratch },
      writes: [...opening.writes, ...writes],
      calls: [
        ...(this.offered === 0 ? ([['clearCounters']] as const) : []),
        ['hashRuns', firstRun, runCount],
        ['countRuns', runCount],
      ],
      reads: [
        [hashes, 4 * runCount],
        [at.marks, runCount],
      ],
    });
    this.offered += runCount;
    return whenDone(response, ({ returned, read }) => {
      this.counted += returned[returned.length - 1];
      return { hashes: new Int32Array(read[0]), isLeft: new Uint8Array(read[1]) };
    });
  }

  /** The table of the runs that it has counted, none of which stores more than `records`. That is its last use. */
  close(records: number): Table | Promise<Table> {
    const { wasm, series, span } = this;
    const rows = Math.min(this.rows, records + 1);
    wasm.top = this.base;
    const rangeAt = wasm.allocate(LABEL, 8);
    const scratch = wasm.allocate(LABEL, 4 * (Cell.WORDS + 2 * span) * (rows * series.length + 1));
    const response = wasm.request({ globals: { scratch }, calls: [['addUp', rows, rangeAt]], reads: [[rangeAt]] });
    wasm.top = this.bottom;
    if (wasm instanceof LocalModule) wasm.release();
    return whenDone(response, ({ read }) => this.readTable(new Uint32Array(read[0]), this.counted && rows));
  }

  private readTable(words: Uint32Array, rows: number): Table {
    let end = 0;
    const take = (count: number) => {
      end += count;
      return words.slice(end - count, end);
    };
    return Array.from({ length: rows }, () =>
      this.series.map(({ grid }) => {
        const cell = take(Cell.WORDS);
        const histogram = { values: take(cell[Cell.size]), weights: take(cell[Cell.size]) };
        const majorSum = BigInt(cell[Cell.majorSum]) + (BigInt(cell[Cell.majorSum + 1]) << 32n);
        return { all: distributionOfHistogram(histogram, this.counted, grid), majorSum };
      }),
    );
  }
}
