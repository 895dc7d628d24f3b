// Turns batches of runs into their table and checksum. With many runs the inner loops are Wasm, which counts the runs
// that stay in a narrow range straight into histograms. That is nearly all on a small network, or in small outbreaks.
import code, { type Exports } from '../../assembly/ensemble/reduce.wasm';
import type { Tallies } from '../engines/engine.ts';
import { type LocalModule, localModule } from '../runtime/wasm/local.ts';
import { addChecksums, type Checksum, checksumOf } from './checksum.ts';
import { distributionOfHistogram } from './distribution.ts';
import type { Series } from './shape.ts';
import { mergeTables, type Table, tableOf } from './table.ts';

const FEWEST_RUNS = 2048;
/** Sums over more runs would not be exact, and a larger batch is not worth a copy. */
const MOST_RUNS = 2 ** 20;
const MOST_VALUES = 2 ** 25;
/** Of one histogram, and of all. Fewer would take few runs, and more would not stay in the caches. */
const FEWEST_COUNTERS = 16;
const MOST_COUNTERS = 2048;
const ALL_COUNTERS = 2 ** 22;
/** As `Kind` of the kernel has. */
const KINDS = 4;

export function reduce(batches: readonly Tallies[], series: readonly Series[], majorSize: number) {
  const records = batches.reduce((most, { recordCount }) => Math.max(most, recordCount), 0);
  const runs = batches.reduce((total, { runCount }) => total + runCount, 0);
  const isNarrow =
    series[0].grid.top < 2 ** 32 &&
    batches.every(({ curves: { values } }) => values instanceof Uint32Array && values.length <= MOST_VALUES);
  const wasm = runs >= FEWEST_RUNS && runs <= MOST_RUNS && isNarrow ? localModule(code) : undefined;
  const counter = wasm && new Counter(wasm, series, records + 1, runs, batches[0]);
  let checksum: Checksum = [0, 0];
  const isLeft = batches.map((tallies) => {
    const { hashes, marks = new Uint8Array(tallies.runCount).fill(1) } = counter?.add(tallies, majorSize) ?? {};
    checksum = addChecksums(checksum, checksumOf(tallies, hashes));
    return marks;
  });
  const table = mergeTables(counter?.table() ?? [], tableOf(batches, isLeft, series, records, majorSize), series);
  return { table, checksum };
}

/** The histograms of one call, in the module's memory. */
class Counter {
  private readonly span: number;
  private readonly scratch: number;
  private readonly base: number;
  private counted = 0;

  constructor(
    private readonly wasm: LocalModule<Exports>,
    private readonly series: readonly Series[],
    private readonly rows: number,
    runs: number,
    { curves: { stateCount, values, starts } }: Tallies,
  ) {
    const { top } = series[0].grid;
    // Reading the counters should cost less than filling them.
    const fitting = Math.floor(Math.min(MOST_COUNTERS, runs / 16, ALL_COUNTERS / (KINDS * rows * series.length)));
    const span = fitting >= FEWEST_COUNTERS ? Math.min(top + 1, fitting) : 0;
    // Each series' range lies around its first value in some run.
    const least = Uint32Array.from(series, ({ states }) => {
      const first = states.reduce((sum, state) => sum + values[starts[0] + state], 0);
      return Math.max(0, Math.min(first - (span >> 1), top + 1 - span));
    });
    const summed = Uint32Array.from(series[stateCount + 1]?.states ?? []);
    wasm.top = wasm.heapStart;
    this.span = span;
    this.scratch = wasm.allocate(8 * Math.max(span, rows * series.length));
    wasm.set({
      ...{ width: stateCount + 1, seriesCount: series.length, span, scratch: this.scratch },
      ...{ summed: wasm.upload(summed), summedCount: summed.length, leastValues: wasm.upload(least) },
      counters: wasm.allocateZeros(4 * KINDS * rows * series.length * span),
    });
    this.base = wasm.top;
  }

  /** Gives each run's hash, until the next call, and a 1 for each that it has not counted. */
  add({ firstRun, runCount, curves, finalSize }: Tallies, majorSize: number) {
    const { wasm } = this;
    wasm.top = this.base;
    const isMajor = new Uint8Array(runCount);
    for (let run = 0; run < runCount; run++) isMajor[run] = Number(finalSize[run] >= majorSize);
    const [values, starts, lengths, marks] = [curves.values, curves.starts, curves.lengths, isMajor].map((data) =>
      wasm.upload(data),
    );
    const hashes = wasm.allocate(4 * runCount);
    wasm.set({ values, starts, lengths, marks, hashes });
    wasm.exports.hashRuns(firstRun, runCount);
    this.counted += wasm.exports.countRuns(runCount);
    return {
      hashes: new Int32Array(wasm.buffer, hashes, runCount),
      marks: new Uint8Array(wasm.buffer, marks, runCount).slice(),
    };
  }

  table(): Table {
    const { wasm, series, span } = this;
    const words = new Uint32Array(wasm.buffer, this.scratch, 2 * span);
    return Array.from({ length: this.counted && this.rows }, (_, record) =>
      series.map(({ grid }, index) => {
        const size = wasm.exports.addUp(record * series.length + index);
        const histogram = { values: words.slice(0, size), weights: words.slice(span, span + size) };
        return { all: distributionOfHistogram(histogram, this.counted, grid), majorSum: BigInt(wasm.get('majorSum')) };
      }),
    );
  }
}
