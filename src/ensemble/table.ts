import type { Counts } from '../engines/curves.ts';
import type { Tallies } from '../engines/engine.ts';
import { type Distribution, distributionOf, mergeDistributions } from './distribution.ts';
import type { Series } from './shape.ts';

/** One series at one time, over all runs. */
export interface Cell {
  readonly all: Distribution;
  /** The sum over the major outbreaks alone. */
  readonly majorSum: bigint;
}

/**
 * [record][series], and one row more: what holds after the last record. With no horizon, batches differ in
 * length, and that row stands in for the records that a shorter one lacks.
 */
export type Table = readonly (readonly Cell[])[];

/** Records are copied this many at a time, which reads each run's cache lines once. */
const BLOCK_RECORDS = 8;

/** What a table needs of a batch. */
export type Runs = Pick<Tallies, 'runCount' | 'curves' | 'finalSize'>;

/** The work follows the records that the runs store: one that has ended is counted once, with its last values. */
export function tableOf(
  batches: readonly Runs[],
  series: readonly Series[],
  records: number,
  majorSize: number,
): Table {
  const runs = longestFirst(batches, records, majorSize);
  if (runs.isMajor.length === 0) return [];
  const { longerThan, isMajor } = runs;
  const { stateCount } = batches[0].curves;
  const isWide = batches.some(({ curves }) => curves.values instanceof Float64Array) || series[0].grid.top >= 2 ** 32;
  const [total, width] = [isMajor.length, stateCount + 1];
  // An odd stride keeps the columns from competing for the same cache sets.
  const stride = total | 17;
  const [block, values] = [BLOCK_RECORDS * width * stride, total].map(
    (size) => new (isWide ? Float64Array : Uint32Array)(size),
  );
  const ended: (Cell | undefined)[] = [];

  /** Over the runs that store this record; or, if `isEnd`, over those whose last it is. */
  const cellAt = (record: number, { states, grid }: Series, isEnd: boolean): Cell | undefined => {
    const [from, to] = [isEnd ? longerThan[record + 1] : 0, longerThan[record]];
    if (from === to) return undefined;
    const own = values.subarray(0, to - from).fill(0);
    let majorSum = 0;
    for (const column of states.length > 0 || isEnd ? states : [stateCount]) {
      const first = ((record % BLOCK_RECORDS) * width + column) * stride;
      majorSum += addValues(own, block.subarray(first + from, first + to), isMajor.subarray(from, to));
    }
    return { all: distributionOf(own, grid), majorSum: BigInt(majorSum) };
  };
  return Array.from({ length: records + 1 }, (_, record) => {
    if (record % BLOCK_RECORDS === 0)
      transposeBlock(block, stride, runs, longerThan[record], record * width, BLOCK_RECORDS * width);
    return series.map((own, index) => {
      const cell = joinCells(cellAt(record, own, false), ended[index], own) as Cell;
      ended[index] = joinCells(cellAt(record, own, true), ended[index], own);
      return cell;
    });
  });
}

/** Copies up to `size` values of each of the first `count` runs, from this offset, into `block` by [value][run]. */
function transposeBlock(
  block: Counts,
  stride: number,
  runs: SortedRuns,
  count: number,
  offset: number,
  size: number,
): void {
  const { sources, batchOf, starts, ends } = runs;
  for (let run = 0; run < count; run++) {
    const values = sources[batchOf[run]];
    const first = starts[run] + offset;
    const end = Math.min(ends[run], first + size);
    for (let from = first, to = run; from < end; from++, to += stride) block[to] = values[from];
  }
}

/** Returns the sum of what it added for the major outbreaks. */
function addValues(into: Counts, values: Counts, isMajor: Uint8Array): number {
  let majorSum = 0;
  for (let run = 0; run < values.length; run++) {
    into[run] += values[run];
    majorSum += values[run] * isMajor[run];
  }
  return majorSum;
}

type SortedRuns = ReturnType<typeof longestFirst>;

/** A counting sort of the runs of all batches. `longerThan[r]` runs store more than r records. */
function longestFirst(batches: readonly Runs[], records: number, majorSize: number) {
  const longerThan = new Uint32Array(records + 2);
  for (const { curves, runCount } of batches)
    for (let run = 0; run < runCount; run++) longerThan[curves.lengths[run] - 1]++;
  for (let record = records; record >= 0; record--) longerThan[record] += longerThan[record + 1];
  const cursors = longerThan.slice();
  const [batchOf, starts, ends] = [0, 1, 2].map(() => new Uint32Array(longerThan[0]));
  const isMajor = new Uint8Array(longerThan[0]);
  batches.forEach(({ curves, finalSize, runCount }, batch) => {
    for (let run = 0; run < runCount; run++) {
      const at = cursors[curves.lengths[run]]++;
      batchOf[at] = batch;
      starts[at] = curves.starts[run];
      ends[at] = starts[at] + curves.lengths[run] * (curves.stateCount + 1);
      isMajor[at] = Number(finalSize[run] >= majorSize);
    }
  });
  return { sources: batches.map(({ curves }) => curves.values), batchOf, starts, ends, isMajor, longerThan };
}

function joinCells(a: Cell | undefined, b: Cell | undefined, { grid }: Series): Cell | undefined {
  if (!a || !b) return a ?? b;
  return { all: mergeDistributions(a.all, b.all, grid), majorSum: a.majorSum + b.majorSum };
}

export function mergeTables(a: Table, b: Table, series: readonly Series[]): Table {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  return Array.from({ length: Math.max(a.length, b.length) }, (_, record) => {
    const [first, second] = [a, b].map((table) => table[Math.min(record, table.length - 1)]);
    return series.map((own, index) => joinCells(first[index], second[index], own) as Cell);
  });
}
