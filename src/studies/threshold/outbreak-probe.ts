import { roundUp } from '../../base/bytes.ts';
import { degreeStatistics } from '../../network/measures/degrees.ts';
import { mean, outbreakRatio, pool, RunMoments, variability } from '../sampling/moments.ts';
import { contagionOf, type SizeJob, withFewRecords } from '../sampling/simulator.ts';

import type { Order, Probe, Sample, Subject } from './probe.ts';

const LEAST_RUNS = 128;
const LEAST_COHORTS = 16;
const GROWTH = 8;
/** In units of work. */
const ARC_WORK = 1 / 24;
const RUN_WORK = 3;
const RESULT_WORK = 1 / 4;
const LANE_STEP_WORK = 1 / 48;

/** Sizes of outbreaks from one random seed. */
export class OutbreakProbe implements Probe {
  readonly indicator = variability;
  readonly ratio = outbreakRatio;
  readonly peakGrid;
  readonly crossingGrid;
  readonly sizeExponent = 0.6;
  readonly sizeGap = 1;
  readonly nodeCount: number;
  readonly percolates: boolean;
  private readonly starts;
  private readonly infectionWork: number;
  private nextRun = 0;

  constructor(private readonly subject: Subject) {
    const degrees = degreeStatistics(subject.simulator.network);
    this.nodeCount = subject.simulator.network.nodeCount;
    this.infectionWork = 1 + (ARC_WORK * degrees.meanSquared) / degrees.mean;
    this.starts = subject.seeding.singleSeeds();
    this.percolates = contagionOf(subject.job) !== undefined;
    // By percolation, further points cost next to nothing.
    this.peakGrid = this.percolates ? { points: 21, degree: 5 } : { points: 9, degree: 4 };
    this.crossingGrid = this.percolates ? { points: 15, degree: 3 } : { points: 5, degree: 2 };
  }

  async sample(betas: readonly number[], { work, onWork }: Order): Promise<Sample> {
    const { simulator, job, seeding, dynamicsAt } = this.subject;
    const { every } = withFewRecords(job);
    const models = betas.map(dynamicsAt);
    const sizes = betas.map(() => new RunMoments(seeding.cohortRuns));
    const least = Math.max(LEAST_RUNS, LEAST_COHORTS * seeding.cohortRuns);
    let [runs, done] = [0, 0];
    for (let runCount = least; runCount >= least; ) {
      const shared = { ...this.starts, network: job.network, seed: job.seed, firstRun: this.nextRun, runCount, every };
      const jobs = models.map((dynamics): SizeJob => ({ ...shared, dynamics }));
      const works = betas.map(() => 0);
      await simulator.finalSizes(jobs, (point, firstRun, values) => {
        sizes[point].add(firstRun, values);
        works[point] += this.workOf(values, point === betas.length - 1);
        onWork(works.reduce((sum, own) => sum + own, done));
      });
      done = Math.round(works.reduce((sum, own) => sum + own, done));
      runs += runCount;
      this.nextRun += runCount;
      const affordable = Math.min(GROWTH * runs, ((work - done) * runs) / done, 2 ** 31 - this.nextRun);
      // A last round of a few runs is not worth its dispatches.
      runCount = affordable < runs / 4 ? 0 : roundUp(Math.floor(affordable), least);
    }
    const points = betas.map((beta, point) => {
      const { units } = sizes[point];
      return { beta, runs, units, affected: mean(pool(units)) };
    });
    return { points, paired: true, nodeCount: this.nodeCount, work: done };
  }

  /** In whole multiples of a power of two, so that the sum does not depend on how the runs were batched. */
  private workOf(sizes: Uint32Array, isHighest: boolean): number {
    const { seeding, course, job } = this.subject;
    const { nodeCount } = this;
    if (this.percolates && !isHighest) return RESULT_WORK * sizes.length;
    let infections = 0;
    for (let run = 0; run < sizes.length; run++) infections += sizes[run];
    let perRun = RUN_WORK + (seeding.cohortRuns > 1 ? nodeCount / seeding.cohortRuns : 0);
    if (!this.percolates && job.dynamics.time === 'discrete') {
      // A batch steps every node until its longest outbreak ends, which near the threshold takes N^(1/3) generations.
      perRun += LANE_STEP_WORK * nodeCount * Math.cbrt(nodeCount) * course.caseTime;
    }
    const perInfection = this.infectionWork * (this.percolates ? 1 : 4);
    return Math.ceil(perRun) * sizes.length + (Math.ceil(16 * perInfection) / 16) * infections;
  }
}
