import { recordCount } from '../scenario/job.ts';
import type { Grid } from './distribution.ts';
import type { DetailShape } from './nodes/schema.ts';
import type { Geography } from './places/schema.ts';

/** What an ensemble must know beforehand. It follows from the scenario, whatever the number of runs. */
export interface EnsembleShape extends DetailShape {
  readonly states: readonly { readonly name: string; readonly infected: boolean }[];
  /** What counts are fractions of: all the nodes or, with travel, all the people. */
  readonly population: number;
  readonly every: number;
  readonly until?: number;
  /** The final size from which an outbreak is major. */
  readonly majorSize: number;
  /** Only with travel. */
  readonly geography?: Geography;
}

/** One curve: the sum of some states or, with none, the incidence. */
export interface Series {
  readonly states: readonly number[];
  readonly grid: Grid;
}

const MOST_BINS = 4096;
const FEWEST_BINS = 256;
/** Over all histograms: 256 MiB. */
const BIN_BUDGET = 2 ** 25;

/** The seeds plus n^(2/3) of the n others: the size of the largest outbreaks at the threshold of a random network. */
export function defaultMajorSize(population: number, seeds: number): number {
  return seeds + Math.ceil(Math.cbrt(population - seeds) ** 2 - 1e-6);
}

/** Each state, then the incidence, then the prevalence if that is more than one state. */
export function seriesOf({ states, population, every, until }: EnsembleShape) {
  const cells = (until === undefined ? 1 : recordCount(until, every)) * (states.length + 2);
  const capacity = Math.max(FEWEST_BINS, Math.min(MOST_BINS, Math.floor(BIN_BUDGET / cells)));
  const grid = { top: population, capacity };
  const cases = states.flatMap(({ infected }, state) => (infected ? [state] : []));
  const series: Series[] = states.map((_, state) => ({ states: [state], grid }));
  const incidence = series.push({ states: [], grid: { top: Number.POSITIVE_INFINITY, capacity } }) - 1;
  const prevalence = cases.length === 1 ? cases[0] : series.push({ states: cases, grid }) - 1;
  return { series, incidence, prevalence };
}
