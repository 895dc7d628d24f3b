import type { Job } from '../../engine/engine.ts';
import { FAMILY_RUNS } from '../../engine/resampling.ts';
import { recordSpacing } from '../sampling/course.ts';
import { endemicRatio, mean, pool, susceptibility } from '../sampling/moments.ts';
import { type Stationary, sampleStationary } from '../sampling/stationary.ts';
import type { Probe, Sample, Subject } from './probe.ts';

const LEAST_FAMILIES = 2;
const MOST_FAMILIES = 256;
/** Durations, in the time that a node takes from infection to being susceptible again. */
const SHORTEST = 24;
const SHORTEST_WANTED = 64;
const FIRST_WANTED = 2048;
/** A run should last this many correlation times; further work goes into more runs. */
const CORRELATION_TIMES = 20;
/** Records lie at most this many case times apart, and close enough that this share of runs dies in between. */
const WIDEST_SPACING = 16;
const MOST_DEATHS = 0.3;
const RECORDS = 128;
/** In units of work, for one family. */
const RECORD_WORK = 400;
const NODE_STEP_WORK = 1.5;
const ARC_STEP_WORK = 0.1;
const CASE_WORK = 2;

/** Numbers of cases in the quasi-stationary state. Each sample takes its duration from the one before. */
export class EndemicProbe implements Probe {
  readonly indicator = susceptibility;
  readonly ratio = endemicRatio;
  readonly peakGrid = { points: 9, degree: 3 };
  readonly crossingGrid = { points: 5, degree: 2 };
  /** Both networks then run for about as many correlation times, so that a lack of relaxation largely cancels. */
  readonly sizeExponent = 2;
  /** The mean number of cases at each beta so far, the latest first. */
  private readonly known: { beta: number; cases: number }[] = [];
  readonly nodeCount: number;
  private wantedDuration: number;
  private widestSpacing: number;
  private nextRun = 0;

  constructor(private readonly subject: Subject) {
    this.nodeCount = subject.simulator.network.nodeCount;
    this.wantedDuration = FIRST_WANTED * subject.course.cycleTime;
    this.widestSpacing = subject.course.caseTime;
  }

  async sample(betas: readonly number[], work: number, onWork: (done: number) => void): Promise<Sample> {
    const { simulator, job, seeding, dynamicsAt } = this.subject;

    const expected = betas.map((beta) => this.expectedCases(beta));
    const { families, every, until } = this.plan(expected, work);
    const runCount = families * FAMILY_RUNS;
    const jobs = betas.map((beta, point): Job => {
      // A start near the stationary level relaxes soonest, but it must be wide enough to light every hub.
      const place = seeding.scattered(Math.max(this.nodeCount / 20, 1.5 * expected[point]), FAMILY_RUNS);
      const firstRun = this.nextRun + point * runCount;
      return {
        dynamics: dynamicsAt(beta),
        network: job.network,
        seed: job.seed,
        firstRun,
        runCount,
        place,
        every,
        until,
      };
    });
    this.nextRun += betas.length * runCount;
    const states: Stationary[] = [];
    const store = (point: number, state: Stationary) => {
      states[point] = state;
    };
    await sampleStationary(simulator, jobs, (fraction) => onWork(fraction * work), store);
    this.learn(betas, states, every);
    const meanCases = states.map(({ caseTime }) => caseTime / until / runCount);
    const points = states.map(({ units, affected, duration, relaxed }, point) => {
      return { beta: betas[point], runs: runCount, units, affected, duration, relaxed };
    });
    return { points, paired: false, work: families * until * this.workRate(meanCases, every) };
  }

  private plan(expected: readonly number[], work: number) {
    const { course, job } = this.subject;
    const spacingFor = (duration: number) =>
      recordSpacing(Math.max(course.caseTime, Math.min(this.widestSpacing, duration / RECORDS)), job.dynamics.time);
    const familyTime = work / this.workRate(expected, spacingFor(this.wantedDuration));
    const duration = Math.max(SHORTEST * course.cycleTime, Math.min(this.wantedDuration, familyTime / LEAST_FAMILIES));
    const families = Math.max(LEAST_FAMILIES, Math.min(MOST_FAMILIES, Math.floor(familyTime / duration)));
    const every = spacingFor(duration);
    return { families, every, until: every * Math.ceil(duration / every) };
  }

  /** The work of one family at each point, for a unit of time. */
  private workRate(cases: readonly number[], every: number): number {
    const { simulator, course, job } = this.subject;
    const { nodeCount, neighbours } = simulator.network;
    const step = NODE_STEP_WORK * nodeCount + ARC_STEP_WORK * neighbours.length;
    const rateAt = (count: number) =>
      job.dynamics.time === 'discrete' ? step : (FAMILY_RUNS * CASE_WORK * count) / course.caseTime;
    return cases.reduce((sum, count) => sum + rateAt(count) + RECORD_WORK / every, 0);
  }

  private expectedCases(beta: number): number {
    const distance = (other: { beta: number }) => Math.abs(Math.log(other.beta / beta));
    return (
      this.known.reduce((best, other) => (distance(other) < distance(best) ? other : best), this.known[0])?.cases ?? 1
    );
  }

  private learn(betas: readonly number[], states: readonly Stationary[], every: number): void {
    const { caseTime, cycleTime } = this.subject.course;
    this.known.unshift(...states.map(({ units }, point) => ({ beta: betas[point], cases: mean(pool(units)) })));
    const needed = states.map(({ correlationTime, relaxed, duration }) =>
      Math.max(CORRELATION_TIMES * correlationTime, relaxed ? 0 : 4 * duration),
    );
    this.wantedDuration = Math.max(SHORTEST_WANTED * cycleTime, ...needed);
    const deaths = Math.max(...states.map((state) => state.deaths));
    this.widestSpacing = Math.min(WIDEST_SPACING * caseTime, (every * MOST_DEATHS) / deaths);
  }
}
