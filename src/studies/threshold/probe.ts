import type { Job } from '../../engine/engine.ts';
import type { Dynamics } from '../../model/dynamics.ts';
import type { Course } from '../sampling/course.ts';
import type { Moments, Statistic } from '../sampling/moments.ts';
import type { Seeding } from '../sampling/seeding.ts';
import type { Simulator } from '../sampling/simulator.ts';

/**
 * Simulates one model on one network at values of beta that a search chooses. Effort is counted in units of work that
 * follow from the runs alone, so a search takes the same course on any machine. A unit is about one infection.
 */
export interface Probe {
  /** What peaks at the threshold of a finite network. */
  readonly indicator: Statistic;
  /** What has the same value at the threshold on networks of any size, and falls to 1 above it. */
  readonly ratio: Statistic;
  /** How many points to spread over a window, and the degree of the polynomial that is fitted to them. */
  readonly peakGrid: Grid;
  readonly crossingGrid: Grid;
  readonly nodeCount: number;
  /** Two networks share the work of a crossing in proportion to this power of their numbers of nodes. */
  readonly sizeExponent: number;
  /** Fresh runs, for about this much work, or for the least that gives an error bar. `betas` ascend. */
  sample(betas: readonly number[], work: number, onWork: (done: number) => void): Promise<Sample>;
}

export interface Grid {
  readonly points: number;
  readonly degree: number;
}

export interface Sample {
  readonly points: readonly SamplePoint[];
  /** Whether a unit is made of the same runs at every point. */
  readonly paired: boolean;
  readonly work: number;
}

export interface SamplePoint {
  readonly beta: number;
  readonly runs: number;
  /** Independent groups of observations: outbreak sizes, or numbers of cases. */
  readonly units: readonly Moments[];
  /** The mean number of nodes that the epidemic has taken out of the rest state. */
  readonly affected: number;
  /** For quasi-stationary runs. */
  readonly duration?: number;
  readonly relaxed?: boolean;
}

/** What a probe works on. */
export interface Subject {
  readonly simulator: Simulator;
  /** Gives the seed. */
  readonly job: Job;
  readonly seeding: Seeding;
  readonly course: Course;
  dynamicsAt(beta: number): Dynamics;
}
