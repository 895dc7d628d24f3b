import { DeviceError, InputError } from '../base/errors.ts';
import { packedStarts } from '../engines/curves.ts';
import type { Tallies } from '../engines/engine.ts';
import { whenDone } from '../runtime/wasm/local.ts';
import { addChecksums, type Checksum, checksumOf } from './checksum.ts';
import { Counter, type CountingThread } from './counter.ts';
import type { EnsembleShape, Series } from './shape.ts';
import { mergeTables, type Runs, type Table, tableOf } from './table.ts';

/** Fewer runs do not repay a `Counter`. */
const FEWEST_COUNTED = 2048;
/** Other runs wait until they are this many, or hold this many counts, since merging histograms costs more than filling them. */
const FOLD_RUNS = 2 ** 15;
const FOLD_COUNTS = 2 ** 22;
/** With long curves that would be few runs, so up to a greater number of counts they wait for this many. */
const LEAST_FOLD_RUNS = 512;
const MOST_FOLD_COUNTS = 2 ** 25;

/** Turns batches of runs into their table and checksum. */
export class Reducer {
  private counter?: Counter;
  /** Batches from before there were enough runs for a counter, and then the runs that it has left. */
  private early: Tallies[] = [];
  private left: Runs[] = [];
  private waiting = { runs: 0, counts: 0 };
  private runs = 0;
  private records = 0;
  private table: Table = [];
  private checksum: Checksum = [0, 0];
  /** Resolves once the thread's answers so far are taken in. */
  answered: Promise<unknown> = Promise.resolve();

  /**
   * @param expectedRuns It only helps to size the counter.
   * @param thread With one, `flush` must have resolved before `close`.
   */
  constructor(
    private readonly shape: EnsembleShape,
    private readonly series: readonly Series[],
    private readonly expectedRuns: number,
    private readonly thread?: CountingThread,
  ) {}

  add(tallies: Tallies): void {
    this.runs += tallies.runCount;
    this.records = Math.max(this.records, tallies.recordCount);
    if (this.counter?.hasRoomFor(tallies) === false) this.closeCounter();
    this.early.push(tallies);
    this.wait(tallies, 1);
    if (this.runs >= FEWEST_COUNTED) {
      // Without a horizon, later runs may well be longer.
      const records = this.shape.until === undefined ? 2 * this.records : this.records;
      this.counter ??= Counter.open(this.series, records, Math.max(this.runs, this.expectedRuns), tallies, this.thread);
      this.takeEarly();
    }
    const { runs, counts } = this.waiting;
    if (runs >= FOLD_RUNS || counts >= (runs < LEAST_FOLD_RUNS ? MOST_FOLD_COUNTS : FOLD_COUNTS)) this.fold();
  }

  async flush(): Promise<void> {
    this.takeEarly();
    this.closeCounter();
    await this.answered;
  }

  /** Of all the batches. That is its last use. */
  close(): { table: Table; checksum: Checksum } {
    this.fold();
    this.closeCounter();
    // A counter may have had fewer rows than the longest batch, whose runs all ended early.
    const table = Array.from({ length: this.records + 1 }, (_, at) => this.table[Math.min(at, this.table.length - 1)]);
    return { table, checksum: this.checksum };
  }

  private takeEarly(): void {
    for (const tallies of this.early.splice(0)) {
      this.wait(tallies, -1);
      const answer = Counter.takes(tallies) ? this.counter?.add(tallies, this.shape.majorSize) : undefined;
      this.expect(answer, (counted) => {
        this.checksum = addChecksums(this.checksum, checksumOf(tallies, counted?.hashes));
        const left = counted ? pickRuns(tallies, counted.isLeft) : tallies;
        if (left.runCount > 0) this.left.push(left);
        this.wait(left, 1);
      });
    }
  }

  private expect<Answer>(answer: Answer | Promise<Answer>, takeIn: (answer: Answer) => void): void {
    const done = whenDone(answer, takeIn);
    if (!done) return;
    // The runs that a thread has counted are lost with it, so its failure must not pass for one that a retry can mend.
    this.answered = Promise.all([this.answered, done]).then(
      () => {},
      (error) => Promise.reject(error instanceof DeviceError ? new InputError(error.message) : error),
    );
    this.answered.catch(() => {});
  }

  private wait({ runCount, curves }: Runs, sign: 1 | -1): void {
    this.waiting.runs += sign * runCount;
    this.waiting.counts += sign * curves.values.length;
  }

  private fold(): void {
    this.takeEarly();
    this.include(tableOf(this.left.splice(0), this.series, this.records, this.shape.majorSize));
    this.waiting = { runs: 0, counts: 0 };
  }

  private closeCounter(): void {
    this.expect(this.counter?.close(this.records) ?? [], (table) => this.include(table));
    this.counter = undefined;
  }

  private include(table: Table): void {
    this.table = mergeTables(this.table, table, this.series);
  }
}

/** The runs that have a 1. Where they are few it copies their curves, so that the others can be freed. */
function pickRuns({ curves, finalSize }: Runs, isPicked: Uint8Array): Runs {
  const picked: number[] = [];
  for (let run = 0; run < isPicked.length; run++) if (isPicked[run]) picked.push(run);
  const [sizes, from, lengths] = [finalSize, curves.starts, curves.lengths].map((column) => {
    const own = new Uint32Array(picked.length);
    for (let at = 0; at < own.length; at++) own[at] = column[picked[at]];
    return own;
  });
  const runs = { runCount: picked.length, finalSize: sizes };
  const { starts, size } = packedStarts(lengths, curves.stateCount);
  if (2 * size > curves.values.length) return { ...runs, curves: { ...curves, starts: from, lengths } };
  const values = new Uint32Array(size);
  for (let at = 0; at < from.length; at++)
    values.set(curves.values.subarray(from[at], from[at] + lengths[at] * (curves.stateCount + 1)), starts[at]);
  return { ...runs, curves: { ...curves, values, starts, lengths } };
}
