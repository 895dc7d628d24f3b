import { InputError } from '../base/errors.ts';
import { countAt } from '../engines/curves.ts';
import type { Tallies } from '../engines/engine.ts';
import { addChecksums, type Checksum } from './checksum.ts';
import { asReported, type DetailTotals, detailTotalsOf, mergeDetailTotals } from './nodes/totals.ts';
import { mergePlaceTotals, type PlaceTotals, placeTotalsOf } from './places/totals.ts';
import { reduce } from './reduce.ts';
import { type EnsembleShape, type Series, seriesOf } from './shape.ts';
import { mergeTables, type Table } from './table.ts';

export interface RunRange {
  readonly firstRun: number;
  readonly runCount: number;
}

export const FIGURES = ['finalSize', 'peak', 'peakTime', 'extinctionTime'] as const;
export type RunFigures = RunRange & Record<(typeof FIGURES)[number], Column>;
type Column = Uint16Array | Uint32Array | Float32Array | Float64Array;

/** One run in full: [state][record], up to its last change. */
export interface Sample {
  readonly run: number;
  readonly counts: number[][];
}

/** All that an ensemble holds. */
export interface Totals {
  readonly table: Table;
  /** In order of run. */
  readonly figures: readonly RunFigures[];
  readonly samples: readonly Sample[];
  readonly checksum: Checksum;
  readonly places?: PlaceTotals;
  readonly detail?: DetailTotals;
}

/** The runs with an index below this are kept in full, for charts. */
const SAMPLE_RUNS = 8;
/** Batches wait until they hold this many runs or counts, since merging histograms costs more than filling them. */
const FOLD_RUNS = 2 ** 15;
const FOLD_COUNTS = 2 ** 22;
/** With long curves that would be few runs, so up to a greater number of counts they wait for this many. */
const LEAST_FOLD_RUNS = 512;
const MOST_FOLD_COUNTS = 2 ** 25;

/** Gathers the tallies of one scenario. Batches and other ensembles can be added in any order, with one outcome. */
export class Ensemble {
  private readonly series: readonly Series[];
  private waiting: Tallies[] = [];
  private waitingRuns = 0;
  private waitingCounts = 0;
  private readonly figures: RunFigures[] = [];
  private folded: Omit<Totals, 'figures'> = { table: [], samples: [], checksum: [0, 0] };
  private runs = 0;

  constructor(
    readonly shape: EnsembleShape,
    totals?: Totals,
  ) {
    this.series = seriesOf(shape).series;
    if (totals) this.include(totals);
  }

  get runCount(): number {
    return this.runs;
  }

  /** The runs that it holds, as the fewest ranges, in order. */
  get ranges(): RunRange[] {
    const ranges: { firstRun: number; runCount: number }[] = [];
    for (const { firstRun, runCount } of this.figures) {
      const last = ranges.at(-1);
      if (last && last.firstRun + last.runCount === firstRun) last.runCount += runCount;
      else ranges.push({ firstRun, runCount });
    }
    return ranges;
  }

  get totals(): Totals {
    this.fold();
    return { ...this.folded, figures: [...this.figures] };
  }

  add(counted: Tallies): this {
    const tallies = asReported(counted, this.shape);
    const { firstRun, runCount } = tallies;
    const figures = Object.fromEntries(FIGURES.map((name) => [name, narrowCopy(tallies[name])]));
    this.include({
      table: [],
      figures: [{ firstRun, runCount, ...figures } as RunFigures],
      samples: samplesOf(tallies),
      checksum: [0, 0],
      detail: detailTotalsOf(tallies, this.shape),
    });
    this.waiting.push({ ...tallies, nodes: undefined, groups: undefined });
    const { curves, places } = tallies;
    this.waitingRuns += runCount;
    this.waitingCounts += curves.values.length + (places ? places.arrivals.length + places.counts.length : 0);
    const mostCounts = this.waitingRuns < LEAST_FOLD_RUNS && !places ? MOST_FOLD_COUNTS : FOLD_COUNTS;
    if (this.waitingRuns >= FOLD_RUNS || this.waitingCounts >= mostCounts) this.fold();
    return this;
  }

  /** Adds the runs of another ensemble of the same scenario. A run that both hold is an error. */
  merge(other: Ensemble): this {
    const key = ({ states, population, every, until, majorSize, geography, nodes, groupings }: EnsembleShape) =>
      JSON.stringify([
        states.map(({ name, infected }) => [name, infected]),
        population,
        every,
        until,
        majorSize,
        // Runs may have been stored without positions, which only maps use.
        geography && { ...geography, places: geography.places.map(({ position: _, ...place }) => place) },
        nodes,
        groupings,
      ]);
    if (key(other.shape) !== key(this.shape)) {
      throw new InputError('These runs come from different scenarios, so they cannot be merged.');
    }
    this.include(other.totals);
    return this;
  }

  private include(more: Totals): void {
    const { table, samples, checksum, places, detail } = this.folded;
    const { figures } = this;
    // Batches come nearly in order, so each one's place is sought from the end.
    const placeOf = ({ firstRun }: RunRange) => figures.findLastIndex((own) => own.firstRun <= firstRun) + 1;
    for (const own of more.figures) {
      const at = placeOf(own);
      const overlaps = (first?: RunRange, next?: RunRange) =>
        first && next && next.firstRun < first.firstRun + first.runCount;
      const repeat = overlaps(figures[at - 1], own) ? own : overlaps(own, figures[at]) && figures[at];
      if (repeat) throw new InputError(`Run ${repeat.firstRun} is there twice. Merge each part once.`);
    }
    for (const own of more.figures) {
      figures.splice(placeOf(own), 0, own);
      this.runs += own.runCount;
    }
    this.folded = {
      table: mergeTables(table, more.table, this.series),
      samples: [...samples, ...more.samples].sort((a, b) => a.run - b.run),
      checksum: addChecksums(checksum, more.checksum),
      places: mergePlaceTotals(places, more.places),
      detail: mergeDetailTotals(detail, more.detail),
    };
  }

  private fold(): void {
    if (this.waiting.length === 0) return;
    const reduced = reduce(this.waiting, this.series, this.shape.majorSize);
    this.include({ ...reduced, figures: [], samples: [], places: placeTotalsOf(this.waiting) });
    [this.waiting, this.waitingRuns, this.waitingCounts] = [[], 0, 0];
  }
}

/** An ensemble keeps these for every run, so they take the least room that holds them exactly. */
function narrowCopy(values: Column): Column {
  let [fitsShort, fitsSingle] = [true, true];
  for (let run = 0; run < values.length && fitsSingle; run++) {
    fitsShort &&= (values[run] & 0xffff) === values[run];
    fitsSingle = Math.fround(values[run]) === values[run];
  }
  if (!fitsSingle) return values.slice();
  return fitsShort ? new Uint16Array(values) : new Float32Array(values);
}

function samplesOf({ firstRun, runCount, curves }: Tallies): Sample[] {
  return Array.from({ length: Math.min(runCount, SAMPLE_RUNS - firstRun) }, (_, lane) => ({
    run: firstRun + lane,
    counts: Array.from({ length: curves.stateCount }, (_, state) => {
      const curve = Array.from({ length: curves.lengths[lane] }, (_, record) => countAt(curves, lane, record, state));
      return curve.slice(0, curve.findLastIndex((count) => count !== curve.at(-1)) + 2);
    }),
  }));
}

/** One figure of every run, in order of run. */
export function figureColumn({ figures }: Totals, name: (typeof FIGURES)[number]): Float64Array {
  const column = new Float64Array(figures.reduce((total, { runCount }) => total + runCount, 0));
  let at = 0;
  for (const batch of figures) {
    column.set(batch[name], at);
    at += batch.runCount;
  }
  return column;
}
