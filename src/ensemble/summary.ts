import { Z_95 } from '../base/confidence.ts';
import { largest } from '../runtime/memory.ts';
import { quantileRank } from './distribution.ts';
import { type Column, type Ensemble, FIGURES } from './ensemble.ts';
import { type Chance, type Figure, mapQuantiles, type Result } from './result.ts';

const MOST_BINS = 50;
type Values = Float32Array | Float64Array;
type FigureName = (typeof FIGURES)[number];

export function ensembleSummary({ shape, totals, runCount }: Ensemble): Pick<Result, 'summary' | 'perRun'> {
  const { population, majorSize } = shape;
  // One array serves every figure in turn, since there can be many millions of runs.
  const isWide = totals.figures.some((batch) =>
    FIGURES.some((name) => batch[name].BYTES_PER_ELEMENT > 4 || batch[name] instanceof Uint32Array),
  );
  const scratch = new (isWide ? Float64Array : Float32Array)(runCount);
  const valuesOf = (name: FigureName, leastSize: number) => {
    let count = 0;
    for (const { finalSize, [name]: column } of totals.figures)
      count = keep(scratch, count, column, finalSize, leastSize);
    return scratch.subarray(0, count);
  };
  const figuresFrom = (leastSize: number) => {
    const kept = (name: FigureName) => valuesOf(name, leastSize);
    const sizes = { finalSize: describe(kept('finalSize'), population), peak: describe(kept('peak'), population) };
    const peakTime = describe(kept('peakTime'));
    const ends = kept('extinctionTime');
    return { ...sizes, peakTime, extinctionTime: ends.length > 0 ? describe(ends) : null };
  };
  const listOf = <Value>(name: FigureName, first: Value, convert: (value: number) => Value) => {
    // An array that starts with its kind of value is never copied to hold another.
    const list = [first];
    list.length = runCount;
    let at = 0;
    for (const { [name]: column } of totals.figures)
      for (let run = 0; run < column.length; run++) list[at++] = convert(column[run]);
    return list;
  };
  const all = figuresFrom(0);
  const majors = valuesOf('finalSize', majorSize).length;
  const major = majors === runCount ? structuredClone(all) : majors > 0 ? figuresFrom(majorSize) : null;
  const earlyEnds = (all.extinctionTime?.runs ?? 0) - (major?.extinctionTime?.runs ?? 0);
  return {
    summary: {
      ...all,
      peakIsExact: true,
      extinction: chanceOf(all.extinctionTime?.runs ?? 0, runCount),
      earlyExtinction: chanceOf(earlyEnds, runCount),
      majorOutbreak: { ...chanceOf(majors, runCount), minimumSize: majorSize / population },
      major,
    },
    perRun: {
      finalSize: listOf('finalSize', 0.5, (size) => size / population),
      peak: listOf('peak', 0.5, (size) => size / population),
      peakTime: listOf('peakTime', 0.5, (time) => time),
      // A small whole number takes no memory of its own.
      extinctionTime: listOf<number | null>('extinctionTime', null, (time) =>
        time === (time | 0) ? time | 0 : time < Infinity ? time : null,
      ),
    },
  };
}

/** Adds the finite values of the runs with at least this final size to the `count` that are there. Returns how many that makes. */
function keep(kept: Values, count: number, column: Column, finalSize: Column, leastSize: number): number {
  for (let run = 0; run < column.length; run++) {
    kept[count] = column[run];
    count += Number(finalSize[run] >= leastSize) & Number(column[run] < Infinity);
  }
  return count;
}

/** A share of runs, with Wilson's 95% interval, which keeps its coverage near 0 and 1. */
export function chanceOf(runs: number, total: number): Chance {
  const square = Z_95 ** 2;
  const centre = (runs + square / 2) / (total + square);
  const reach = (Z_95 * Math.sqrt((runs * (total - runs)) / total + square / 4)) / (total + square);
  return {
    runs,
    probability: runs / total,
    low: runs === 0 ? 0 : centre - reach,
    high: runs === total ? 1 : centre + reach,
  };
}

/** The distribution of at least one value, each divided by `unit`. Sorts them. */
export function describe(values: Values, unit = 1): Figure {
  const runs = values.length;
  const isWhole = sortValues(values);
  let [mean, squares] = [0, 0];
  for (let run = 0; run < runs; run++) mean += values[run];
  mean /= runs;
  for (let run = 0; run < runs; run++) squares += (values[run] - mean) ** 2;
  const sd = runs < 2 ? 0 : Math.sqrt(squares / (runs - 1)) / unit;
  return {
    runs,
    mean: mean / unit,
    sd,
    sem: sd / Math.sqrt(runs),
    min: values[0] / unit,
    max: values[runs - 1] / unit,
    quantiles: mapQuantiles((percent) => values[quantileRank(percent, runs) - 1] / unit),
    histogram: histogramOf(values, unit, isWhole || values[0] === values[runs - 1]),
  };
}

/** By counting, where that is quicker. Returns whether all are whole. */
function sortValues(values: Values): boolean {
  let [least, most, isWhole] = [Infinity, -Infinity, true];
  for (let at = 0; at < values.length; at++) {
    least = Math.min(least, values[at]);
    most = Math.max(most, values[at]);
    isWhole &&= Number.isInteger(values[at]);
  }
  if (!isWhole || most - least > values.length) {
    values.sort();
    return isWhole;
  }
  const counts = new Uint32Array(most - least + 1);
  for (let at = 0; at < values.length; at++) counts[values[at] - least]++;
  for (let bin = 0, at = 0; bin < counts.length; at += counts[bin++]) values.fill(least + bin, at, at + counts[bin]);
  return true;
}

/** Whole numbers get bins of a whole width, so that no bin holds more possible values than another. */
function histogramOf(sorted: Values, unit: number, isWhole: boolean): Figure['histogram'] {
  const span = sorted[sorted.length - 1] - sorted[0];
  const width = isWhole ? Math.ceil((span + 1) / MOST_BINS) : span / MOST_BINS;
  const start = isWhole ? sorted[0] - 0.5 : sorted[0];
  const counts = new Array<number>(isWhole ? Math.ceil((span + 1) / width) : MOST_BINS).fill(0);
  const binOf = (at: number) => Math.min(counts.length - 1, Math.floor((sorted[at] - start) / width));
  for (let first = 0; first < sorted.length; ) {
    const count = largest(sorted.length - first, (size) => binOf(first + size - 1) === binOf(first));
    counts[binOf(first)] = count;
    first += count;
  }
  return { edges: Array.from({ length: counts.length + 1 }, (_, bin) => (start + bin * width) / unit), counts };
}
