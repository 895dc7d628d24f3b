import { InputError } from '../base/errors.ts';
import { countAt } from '../engines/curves.ts';
import type { Tallies } from '../engines/engine.ts';
import { addChecksums, type Checksum } from './checksum.ts';
import type { CountingThread } from './counter.ts';
import { asReported, type DetailTotals, detailTotalsOf, mergeDetailTotals } from './nodes/totals.ts';
import { mergePlaceTotals, type PlaceTotals, placeTotalsOf } from './places/totals.ts';
import { Reducer } from './reduce.ts';
import { type EnsembleShape, type Series, seriesOf } from './shape.ts';
import { mergeTables, type Table } from './table.ts';

export interface RunRange {
  readonly firstRun: number;
  readonly runCount: number;
}

export const FIGURES = ['finalSize', 'peak', 'peakTime', 'extinctionTime'] as const;
export type RunFigures = RunRange & Record<(typeof FIGURES)[number], Column>;
export type Column = Uint16Array | Uint32Array | Float32Array | Float64Array;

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
/** The tallies of places wait until they hold this many counts, since merging them costs more than adding to them. */
const FOLD_PLACE_COUNTS = 2 ** 22;

/** Gathers the tallies of one scenario. Batches and other ensembles can be added in any order, with one outcome. */
export class Ensemble {
  private readonly series: readonly Series[];
  private reducer?: Reducer;
  private withPlaces: Tallies[] = [];
  private placeCounts = 0;
  private readonly figures: RunFigures[] = [];
  private folded: Omit<Totals, 'figures'> = { table: [], samples: [], checksum: [0, 0] };
  private runs = 0;

  /** @param expectedRuns It changes no outcome. */
  constructor(
    readonly shape: EnsembleShape,
    totals?: Totals,
    private readonly expectedRuns = 0,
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

  /**
   * Like `add`, but a thread hashes the runs and fills their histograms, while the caller goes on to the next batch.
   * Nothing may be read from the ensemble until `flush` has resolved.
   */
  async addOn(thread: CountingThread | undefined, tallies: Tallies): Promise<void> {
    await this.reducer?.answered;
    // The tallies of places are folded on the way.
    if (!tallies.places) this.reducer ??= new Reducer(this.shape, this.series, this.expectedRuns, thread);
    this.add(tallies);
  }

  async flush(): Promise<void> {
    await this.reducer?.flush();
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
    const waiting = { ...tallies, nodes: undefined, groups: undefined };
    this.reducer ??= new Reducer(this.shape, this.series, this.expectedRuns);
    this.reducer.add({ ...waiting, places: undefined });
    const { curves, places } = tallies;
    if (places) {
      this.withPlaces.push(waiting);
      this.placeCounts += curves.values.length + places.arrivals.length + places.counts.length;
    }
    if (this.placeCounts >= FOLD_PLACE_COUNTS) this.fold();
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
    if (!this.reducer) return;
    this.include({ ...this.reducer.close(), figures: [], samples: [], places: placeTotalsOf(this.withPlaces) });
    [this.reducer, this.withPlaces, this.placeCounts] = [undefined, [], 0];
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
