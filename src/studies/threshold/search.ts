import type { Random } from '../../base/random.ts';
import { hazardOf, rateOf } from '../../engine/percolation/contagion.ts';
import type { Dynamics } from '../../model/dynamics.ts';
import { pool, standardError } from '../sampling/moments.ts';
import { bootstrap, type Curve, interval } from './bootstrap.ts';
import { descent, distanceToDrop, fitPolynomial, positions, summit, valueAt } from './fit.ts';
import type { Grid, Probe, Sample, SamplePoint } from './probe.ts';

/*
 * Searches run along x = ln(hazard), which is ln(beta) in continuous time, and has no upper end in discrete time.
 */
const SCAN_STEP = Math.log(1.3);
/** The scan ends once the indicator is below this share of its height, with this share of the nodes affected. */
const SCAN_FALL = 0.7;
const SCAN_AFFECTED = 0.1;
/** A peak stands out if the indicator falls to this share of it on both sides, and by three standard errors. */
const PROMINENCE = 0.8;
/** A window reaches to where the logarithm of the indicator has fallen by this, or that of the ratio has changed. */
const PEAK_DROP = 0.18;
const RATIO_CHANGE = 0.55;
const MOST_ROUNDS = 14;
const WIDEST_HALF = 1.5;
/** The first round's share of a search's work, and the most by which one round outdoes the one before. */
const FIRST_SHARE = 0.01;
const GROWTH = 5;
/** Unless a precision is asked for: a share of beta, or of the window's half-width if that is more. */
const DEFAULT_PRECISION = 0.002;
const WINDOW_PRECISION = 0.05;

export interface Window {
  readonly centre: number;
  readonly half: number;
}

/** A place along x, with its 95% interval. */
export interface Location {
  readonly x: number;
  readonly low: number;
  readonly high: number;
  /** False if it lies at the edge of what was sampled, so that it marks nothing. */
  readonly found: boolean;
  /** The window that suits it, around `x`. */
  readonly half: number;
  readonly relaxed: boolean;
  readonly precise: boolean;
  /** The fitted value there of the indicator, or of the ratio. */
  readonly height: number;
}

export interface SearchOptions {
  readonly time: Dynamics['time'];
  /** The values of x that may be sampled. */
  readonly range: readonly [lowest: number, highest: number];
  readonly random: Random;
  /** The half-width that an interval should come down to, as a share of beta. */
  readonly precision?: number;
  onWork(done: number): void;
  onSample(probe: Probe, sample: Sample, stage: Stage): void;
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

  betaAt(x: number): number {
    return rateOf(Math.exp(x), this.options.time);
  }

  /** Steps up from `start` until the epidemic is well under way. Gives a window for each peak, the highest first. */
  async scan(probe: Probe, start: number, workEach: number): Promise<Window[]> {
    const points: SamplePoint[] = [];
    const values: number[] = [];
    const stage: Stage = { name: 'scan' };
    for (let x = start; x <= this.options.range[1]; x += SCAN_STEP) {
      const [point] = (await this.sample(probe, [x], workEach, stage)).points;
      points.push(point);
      values.push(probe.indicator(pool(point.units)));
      const hasFallen = values[values.length - 1] < SCAN_FALL * Math.max(...values);
      if (hasFallen && point.affected >= SCAN_AFFECTED * probe.nodeCount) break;
    }
    const errors = points.map(({ units }) => standardError(units, probe.indicator) ?? 0);
    return prominentPeaks(values, errors).map((at) => ({
      centre: Math.log(hazardOf(points[at].beta, this.options.time)),
      half: SCAN_STEP,
    }));
  }

  /** Where the indicator is highest. */
  peak(probe: Probe, window: Window, work: number, rough = false): Promise<Location> {
    const { degree } = probe.peakGrid;
    return this.narrow([probe], probe.peakGrid, window, work, rough, ([sample]) => {
      const curve = bootstrap(sample, (moments) => Math.log(probe.indicator(moments)), this.options.random);
      const fitted = fitPolynomial(curve.values, degree);
      const top = summit(fitted);
      const locate = (values: readonly number[]) => summit(fitPolynomial(values, degree));
      return { curve, locate, reach: distanceToDrop(fitted, top, PEAK_DROP), height: Math.exp(valueAt(fitted, top)) };
    });
  }

  /** Where the ratio of the larger network falls through that of the smaller. */
  crossing(smaller: Probe, larger: Probe, window: Window, work: number): Promise<Location> {
    const { degree } = larger.crossingGrid;
    return this.narrow([smaller, larger], larger.crossingGrid, window, work, false, (samples) => {
      const [small, large] = samples.map((sample) =>
        bootstrap(sample, (moments) => Math.log(larger.ratio(moments) - 1), this.options.random),
      );
      const gap = (upper: readonly number[], lower: readonly number[]) => upper.map((value, at) => value - lower[at]);
      const replicates = large.replicates.map((values, replicate) => gap(values, small.replicates[replicate]));
      const curve = { values: gap(large.values, small.values), replicates };
      const locate = (values: readonly number[]) => descent(fitPolynomial(values, degree));
      const fitted = fitPolynomial(large.values, degree);
      const root = locate(curve.values);
      const slope = (valueAt(fitted, root - 0.25) - valueAt(fitted, root + 0.25)) / 0.5;
      return { curve, locate, reach: RATIO_CHANGE / Math.max(0, slope), height: 1 + Math.exp(valueAt(fitted, root)) };
    });
  }

  /** Moves and resizes a window until it sits around what `read` locates, with more work in each round. */
  private async narrow(
    probes: readonly Probe[],
    grid: Grid,
    first: Window,
    budget: number,
    rough: boolean,
    read: (samples: readonly Sample[]) => Reading,
  ): Promise<Location> {
    const stages = probes.map((): Stage => ({ name: probes.length === 1 ? 'peak' : 'crossing' }));
    const weights = probes.map(({ nodeCount, sizeExponent }) => nodeCount ** sizeExponent);
    const totalWeight = weights.reduce((sum, weight) => sum + weight);
    const end = this.spent + budget;
    let window = first;
    let work = FIRST_SHARE * budget;
    for (let round = 1, overdue = 0; ; round++) {
      window = this.clip(window);
      const { centre, half } = window;
      const xs = positions(grid.points).map((position) => centre + half * position);
      const samples: Sample[] = [];
      for (const [at, probe] of probes.entries()) {
        samples.push(await this.sample(probe, xs, (work * weights[at]) / totalWeight, stages[at]));
      }
      const location = this.locate(window, samples, read(samples), rough);
      const offset = Math.abs(location.x - centre) / half;
      const fits = offset < 0.45 && location.half > 0.6 * half && location.half < 1.7 * half;
      const left = end - this.spent;
      const isOverdue = left < work / 2;
      if (isOverdue) overdue++;
      const isDone = fits && location.precise && (location.relaxed || rough);
      if (isDone || (isOverdue && location.found) || overdue > 3 || round === MOST_ROUNDS) return location;

      window = { centre: location.x, half: location.half };
      const needed = 1.5 * ((location.high - location.low) / 2 / this.target(location, rough)) ** 2;
      const isInReach = location.relaxed && needed <= 2 * GROWTH;
      const next = work * (isInReach ? Math.max(1.5, needed) : GROWTH);
      if (isOverdue) work = Math.min(work, budget / 8);
      else if (!fits && (location.relaxed || !location.found)) work = Math.min(left / 2, 1.5 * work);
      // The last round alone gives the estimate, so one that leaves too little for another takes all.
      else work = next * (isInReach ? 1.5 : 3) > left ? left : next;
    }
  }

  private locate({ centre, half }: Window, samples: readonly Sample[], reading: Reading, rough: boolean): Location {
    const { curve, locate, reach, height } = reading;
    const position = locate(curve.values);
    const [low, high] = interval(curve.replicates.map(locate));
    const isInside = Math.abs(position) < 0.9 && curve.values.every(Number.isFinite);
    const location = {
      x: centre + half * position,
      low: centre + half * Math.min(low, position),
      high: centre + half * Math.max(high, position),
      found: isInside,
      half: Math.min(WIDEST_HALF, half * Math.min(1.8, Math.max(isInside ? 1 / 3 : 1, reach || 1))),
      relaxed: samples.every(({ points }) => points.every(({ relaxed }) => relaxed !== false)),
      height,
    };
    return { ...location, precise: (location.high - location.low) / 2 <= this.target(location, rough) };
  }

  /** The half-width along x that is good enough. */
  private target({ x, half }: Pick<Location, 'x' | 'half'>, rough: boolean): number {
    if (rough) return half / 2;
    const { precision } = this.options;
    const slope = Math.log(this.betaAt(x + 1e-4) / this.betaAt(x)) / 1e-4;
    return precision ? precision / slope : Math.max(DEFAULT_PRECISION / slope, WINDOW_PRECISION * half);
  }

  private clip({ centre, half }: Window): Window {
    const [lowest, highest] = this.options.range;
    return { centre: Math.max(lowest + half, Math.min(highest - half, centre)), half };
  }

  private async sample(probe: Probe, xs: readonly number[], work: number, stage: Stage): Promise<Sample> {
    const betas = xs.map((x) => this.betaAt(x));
    const sample = await probe.sample(betas, work, (done) => this.options.onWork(this.spent + done));
    this.spent += sample.work;
    this.options.onSample(probe, sample, stage);
    return sample;
  }
}

/** What one round's samples say, in positions from −1 to 1 across the window. */
interface Reading {
  readonly curve: Curve;
  locate(values: readonly number[]): number;
  /** The half-width that the window should have. */
  readonly reach: number;
  readonly height: number;
}

/** The indices of the peaks that stand out, the highest first. The highest need only fall on its right. */
export function prominentPeaks(values: readonly number[], errors: readonly number[]): number[] {
  const highest = values.indexOf(Math.max(...values));
  const falls = (peak: number, step: number) => {
    for (let at = peak + step; values[at] <= values[peak]; at += step) {
      const noise = peak === highest ? 0 : 3 * Math.hypot(errors[peak], errors[at]);
      if (values[at] < Math.min(PROMINENCE * values[peak], values[peak] - noise)) return true;
    }
    return false;
  };
  return [...values.keys()]
    .filter((peak) => falls(peak, 1) && (peak === highest || falls(peak, -1)))
    .sort((a, b) => values[b] - values[a]);
}
