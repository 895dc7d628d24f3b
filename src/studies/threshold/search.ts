import { Z_95 } from '../../base/confidence.ts';
import type { Random } from '../../base/random.ts';
import { pool, standardError } from '../sampling/moments.ts';
import { bootstrap, type Curve, interval } from './bootstrap.ts';
import { descent, distanceToDrop, polynomialFitter, positions, summit, valueAt } from './fit.ts';
import { prominentPeaks } from './prominence.ts';
import type { Sample, SamplePoint, Sampler } from './sampler.ts';

/*
 * Searches run along a logarithmic axis x without ends, on which the epidemic grows stronger. For a threshold it is
 * ln(hazard), which is ln(beta) in continuous time.
 */
const SCAN_STEP = Math.log(1.3);
/** The scan ends once the indicator is below this share of its height, with this share of the nodes affected. */
const SCAN_FALL = 0.7;
const SCAN_AFFECTED = 0.1;
/** On a large network that is costly, so a deeper fall will do, with this many nodes affected. */
const DEEP_FALL = 0.3;
const MANY_AFFECTED = 5000;
/** Steps are divided where the indicator is above this share of its height. */
const DIVIDED_ABOVE = 0.3;
const MOST_PEAKS = 4;
/** A window reaches to where the logarithm of the indicator has fallen by this, or that of the ratio has changed. */
const PEAK_DROP = 0.18;
const RATIO_CHANGE = 0.55;
const MOST_ROUNDS = 14;
const WIDEST_HALF = 1.5;
/** The first round's share of a search's work, and the most by which one round outdoes the one before. */
const FIRST_SHARE = 0.01;
const ROUGH_FIRST_SHARE = 0.1;
const GROWTH = 5;
const LEAST_GROWTH = 1.5;
/** The last round alone gives the estimate, so a round that would take over a third of what is left takes all. */
const ALL_OR_THIRD = 3;
const MOST_OVERDUE = 2;
/** Unless a precision is asked for: a share of the setting, or of the window's half-width if that is more. */
const DEFAULT_PRECISION = 0.002;
const WINDOW_PRECISION = 0.05;

type Range = readonly [lowest: number, highest: number];

export interface Window {
  readonly centre: number;
  readonly half: number;
  /** What it may move within, if that is less than all. */
  readonly range?: Range;
}

/** A place along x, with its 95% interval. */
export interface Location {
  readonly x: number;
  readonly low: number;
  readonly high: number;
  /** False if it lies at the edge of what was sampled, so that it marks nothing. */
  readonly found: boolean;
  /** False if its interval reaches that edge, and has been widened for it. */
  readonly bounded: boolean;
  /** The window that suits it, around `x`. */
  readonly half: number;
  readonly relaxed: boolean;
  readonly precise: boolean;
  /** About how much higher relaxed runs would put it. The interval leaves this out. */
  readonly lag: number;
  /** The fitted value there of the indicator, or of the ratio. */
  readonly height: number;
  /** The standard error of the logarithm of a peak's height. */
  readonly heightError: number;
  /** The sampled point that lies nearest, on the larger network. */
  readonly nearest: SamplePoint;
  /** The work of the round of runs that gave this location. */
  readonly work: number;
}

export interface SearchOptions {
  settingAt(x: number): number;
  /** The values of x that may be sampled. */
  readonly range: Range;
  readonly random: Random;
  /** The half-width that an interval should come down to, as a share of the setting. */
  readonly precision?: number;
  onWork(done: number): void;
  onSample?(sampler: Sampler, sample: Sample, stage: Stage): void;
}

/** One object for all the points of a scan, or for all the rounds of one search on one network. */
export interface Stage {
  readonly name: 'scan' | 'peak' | 'crossing';
}

/** Finds peaks and crossings. Every round takes fresh runs, so choosing its window does not bias its estimate. */
export class Search {
  /** The work done so far. */
  spent = 0;

  constructor(private readonly options: SearchOptions) {}

  estimateOf({ x, low, high }: Pick<Location, 'x' | 'low' | 'high'>) {
    const [estimate, ...ends] = [x, low, high].map(this.options.settingAt);
    return { estimate, low: Math.min(...ends), high: Math.max(...ends) };
  }

  /** Steps up from `start` until the epidemic is well under way. Gives a window for each peak, the highest first. */
  async scan(sampler: Sampler, start: number, workEach: number): Promise<Window[]> {
    const scanned: { x: number; value: number; error: number }[] = [];
    const stage: Stage = { name: 'scan' };
    const values = () => scanned.map(({ value }) => value);
    const peaks = () =>
      prominentPeaks(
        values(),
        scanned.map(({ error }) => error),
      );
    const measure = async (xs: readonly number[]) => {
      const { points } = await this.sample(sampler, xs, workEach * xs.length, stage);
      for (const [at, { units }] of points.entries()) {
        const error = standardError(units, sampler.indicator) ?? 0;
        scanned.push({ x: xs[at], value: sampler.indicator(pool(units)), error });
      }
      scanned.sort((a, b) => a.x - b.x);
      return points[0];
    };
    for (let x = start; x <= this.options.range[1]; x += SCAN_STEP) {
      const { affected } = await measure([x]);
      // A fall that may still be noise would end the scan without a peak.
      if (peaks().length === 0) continue;
      const height = scanned[scanned.length - 1].value / Math.max(...values());
      if (height < SCAN_FALL && affected >= SCAN_AFFECTED * sampler.nodeCount) break;
      if (height < DEEP_FALL && affected >= MANY_AFFECTED) break;
    }
    // A narrow peak can hide between two steps, so those where the indicator is high are divided.
    const step = SCAN_STEP / sampler.scanDivisions;
    const high = DIVIDED_ABOVE * Math.max(...values());
    const finer = scanned
      .filter(({ value }, at) => at + 1 < scanned.length && Math.max(value, scanned[at + 1].value) > high)
      .flatMap(({ x }) => Array.from({ length: sampler.scanDivisions - 1 }, (_, index) => x + (index + 1) * step));
    if (finer.length > 0 && peaks().length > 0) await measure(finer);

    // Each peak stays on its own side of the dips between it and its neighbours.
    const found = peaks().slice(0, MOST_PEAKS);
    const ordered = found.toSorted((a, b) => a - b);
    const dips = ordered.slice(1).map((right, at) => {
      const between = scanned.slice(ordered[at], right);
      return between.reduce((lowest, point) => (point.value < lowest.value ? point : lowest)).x;
    });
    const bounds = [this.options.range[0], ...dips, this.options.range[1]];
    return found.map((at) => ({
      centre: scanned[at].x,
      half: Math.min(SCAN_STEP, 1.5 * step),
      range: [bounds[ordered.indexOf(at)], bounds[ordered.indexOf(at) + 1]],
    }));
  }

  /** Where the indicator is highest. A `rough` place will do as the start of another search. */
  peak(sampler: Sampler, window: Window, budget: number, rough = false): Promise<Location> {
    const { points, degree } = sampler.peakGrid;
    const fitTo = polynomialFitter(points, degree);
    const stage: Stage = { name: 'peak' };
    const firstWork = budget * (rough ? ROUGH_FIRST_SHARE : FIRST_SHARE);
    return this.narrow({ window, points, budget, firstWork, rough }, async (xs, work) => {
      const sample = await this.sample(sampler, xs, work, stage);
      const curve = bootstrap(sample, (moments) => Math.log(sampler.indicator(moments)), this.options.random);
      const fitted = fitTo(curve.values);
      const top = summit(fitted);
      const fits = curve.replicates.map(fitTo);
      const [low, high] = interval(fits.map((own) => valueAt(own, top)));
      const fallErrors = [-1, 1].map((end) => interval(fits.map((own) => valueAt(own, top) - valueAt(own, end))));
      const noise = Math.max(...fallErrors.map(([least, most]) => (most - least) / 2));
      // Noise looks like a sharp peak, so the window narrows only for a fall that stands out from it.
      const narrowest = Math.min(1, distanceToDrop(fitted, top, PEAK_DROP + noise));
      return {
        samples: [sample],
        curve,
        locate: (values) => summit(fitTo(values)),
        // A summit at the edge may lie anywhere beyond it.
        isInside: Math.abs(top) < 0.9,
        lag: sample.lag,
        reach: Math.max(narrowest, distanceToDrop(fitted, top, PEAK_DROP)),
        height: Math.exp(valueAt(fitted, top)),
        heightError: (high - low) / (2 * Z_95),
      };
    });
  }

  /** Where the ratio of the larger network falls through that of the smaller. */
  crossing(smaller: Sampler, larger: Sampler, window: Window, budget: number, firstWork: number): Promise<Location> {
    const { points, degree } = larger.crossingGrid;
    const fitTo = polynomialFitter(points, degree);
    const stages: Stage[] = [{ name: 'crossing' }, { name: 'crossing' }];
    const smallShare = 1 / (1 + (larger.nodeCount / smaller.nodeCount) ** larger.sizeExponent);
    return this.narrow({ window, points, budget, firstWork, rough: false }, async (xs, work) => {
      const first = await this.sample(larger, xs, work * (1 - smallShare), stages[0]);
      const samples = [first, await this.sample(smaller, xs, work * smallShare, stages[1])];
      const [large, small] = samples.map((sample) =>
        bootstrap(sample, (moments) => Math.log(larger.ratio(moments) - 1), this.options.random),
      );
      const gap = (upper: readonly number[], lower: readonly number[]) => upper.map((value, at) => value - lower[at]);
      const replicates = large.replicates.map((values, replicate) => gap(values, small.replicates[replicate]));
      const curve = { values: gap(large.values, small.values), replicates };
      const locate = (values: readonly number[]) => descent(fitTo(values));
      const root = locate(curve.values);
      const fitted = fitTo(large.values);
      const slope = (valueAt(fitted, -1) - valueAt(fitted, 1)) / 2;
      const height = 1 + Math.exp(valueAt(fitted, root));
      return {
        samples,
        curve,
        locate,
        isInside: Math.abs(root) < 1.3,
        reach: RATIO_CHANGE / Math.max(0, slope),
        height,
      };
    });
  }

  /** Moves and resizes a window until it sits around what `read` locates, with more work in each round. */
  private async narrow(
    narrowing: Narrowing,
    read: (xs: readonly number[], work: number) => Promise<RoundFit>,
  ): Promise<Location> {
    const { points, budget, rough } = narrowing;
    const end = this.spent + budget;
    let window = narrowing.window;
    let work = ALL_OR_THIRD * narrowing.firstWork > budget ? budget : narrowing.firstWork;
    let best: Location | undefined;
    for (let round = 1, overdue = 0; ; round++) {
      window = clip(window, narrowing.window.range ?? this.options.range);
      const { centre, half } = window;
      const xs = positions(points).map((position) => centre + half * position);
      const before = this.spent;
      const fit = await read(xs, work);
      // A sampler may have had to do more than it was asked.
      work = Math.max(work, (this.spent - before) / 2);
      const location = this.locate(window, fit, work, rough);
      const offset = Math.abs(location.x - centre) / half;
      const fits = offset < 0.5 && location.half > 0.6 * half && location.half < 1.7 * half;
      if (location.found) best = location;
      if (fits && location.precise && (location.relaxed || rough)) return location;
      const left = end - this.spent;
      // Past its budget, a search goes on only while the last round has missed, or has set no bound.
      const isOverdue = left < work / 2;
      if (isOverdue) overdue++;
      if ((isOverdue && location.found && location.bounded) || overdue > MOST_OVERDUE || round === MOST_ROUNDS) {
        return best && Math.abs(best.x - location.x) < 3 * half ? best : location;
      }

      window = { centre: location.x + location.lag / 2, half: location.half };
      const needed = 1.5 * ((location.high - location.low) / 2 / this.target(location, rough)) ** 2;
      const isInReach = fits && location.relaxed && needed <= 2 * GROWTH;
      let growth = isInReach ? Math.max(LEAST_GROWTH, needed) : GROWTH;
      // A window that is still on the move needs more rounds, not much larger ones.
      if (!fits) growth = location.found && !location.relaxed ? GROWTH / 2 : LEAST_GROWTH;
      if (isOverdue) work = Math.min(work, budget / 4);
      else work = growth * work * (isInReach ? LEAST_GROWTH : ALL_OR_THIRD) > left ? left : growth * work;
    }
  }

  private locate({ centre, half }: Window, fit: RoundFit, work: number, rough: boolean): Location {
    const { samples, curve, locate, reach, height, heightError = 0, lag = 0 } = fit;
    const { points } = samples[0];
    const position = locate(curve.values);
    // An interval that ends at the window's edge is not bounded by these runs.
    const ends = interval(curve.replicates.map(locate));
    const [low, high] = ends.map((end) => (Math.abs(end) === 1 ? 2 * end : end));
    const found = fit.isInside && curve.values.every(Number.isFinite);
    const location = {
      x: centre + half * position,
      low: centre + half * Math.min(low, position),
      high: centre + half * Math.max(high, position),
      found,
      bounded: ends.every((end) => Math.abs(end) !== 1),
      half: Math.min(WIDEST_HALF, half * Math.min(1.8, Math.max(found ? 1 / 3 : 1, reach || 1))),
      relaxed: samples.every(({ points }) => points.every(({ relaxed }) => relaxed !== false)),
      height,
      heightError,
      nearest: points[Math.round(((Math.max(-1, Math.min(1, position || 0)) + 1) / 2) * (points.length - 1))],
      lag,
      work,
    };
    return { ...location, precise: (location.high - location.low) / 2 <= this.target(location, rough) };
  }

  /** The half-width along x that is good enough. */
  private target({ x, half }: Pick<Location, 'x' | 'half'>, rough: boolean): number {
    if (rough) return half / 2;
    const { precision, settingAt } = this.options;
    const slope = Math.abs(Math.log(settingAt(x + 1e-4) / settingAt(x))) / 1e-4;
    return precision ? precision / slope : Math.max(DEFAULT_PRECISION / slope, WINDOW_PRECISION * half);
  }

  private async sample(sampler: Sampler, xs: readonly number[], work: number, stage: Stage) {
    const onWork = (done: number) => this.options.onWork(this.spent + done);
    const sample = await sampler.sample(xs.map(this.options.settingAt), { work, onWork });
    this.spent += sample.work;
    this.options.onSample?.(sampler, sample, stage);
    return sample;
  }
}

interface Narrowing {
  readonly window: Window;
  readonly points: number;
  readonly budget: number;
  readonly firstWork: number;
  readonly rough: boolean;
}

/** What one round's samples say, in positions from −1 to 1 across the window. */
interface RoundFit {
  readonly samples: readonly Sample[];
  readonly isInside: boolean;
  readonly lag?: number;
  readonly curve: Curve;
  locate(values: readonly number[]): number;
  /** The half-width that the window should have. */
  readonly reach: number;
  readonly height: number;
  readonly heightError?: number;
}

function clip(window: Window, [lowest, highest]: Range): Window {
  const half = Math.min(window.half, (highest - lowest) / 2);
  return { centre: Math.max(lowest + half, Math.min(highest - half, window.centre)), half };
}
