import { InputError } from '../../base/errors.ts';
import type { Network } from '../../network/network.ts';
import type { Job } from '../../scenario/job.ts';
import { countAt } from '../curves.ts';
import type { Tallies } from '../engine.ts';
import { type Batch, MAX_STEPS } from './batches.ts';
import type { RecordingThread } from './flow-log.ts';
import { InterventionState } from './interventions.ts';
import * as L from './layout.ts';
import { BatchPlacer } from './place.ts';
import { type Program, tallyWords } from './program.ts';
import { Recorder } from './recorder.ts';
import type { RegimeWriter } from './regimes.ts';
import { SLICE_MILLISECONDS, Slices } from './slices.ts';
import { copyMasks, type Stepper } from './stepper.ts';

/** Without a horizon, the records after which a batch gives up rather than fill the memory. */
const OPEN_ENDED_RECORDS = 20_000;

export interface BatchContext {
  readonly network: Network;
  readonly program: Program;
  readonly stepper: Stepper;
  readonly regimes: RegimeWriter;
  readonly signal?: AbortSignal;
  readonly recordingThread?: RecordingThread;
  /** What a stepper's earlier batches have shown: the steps in a slice at their start, and the share of nodes visited. */
  readonly experience: { firstSlice: number; visitedShare?: number };
}

interface Finished {
  readonly tallies: Promise<Tallies[]>;
}

/** Takes one batch from its placements to its tallies. The same code drives both backends. */
export class BatchRun {
  private readonly recorders: Recorder[];
  private readonly interventions: InterventionState[];
  /** Any job of the batch: they agree on times. */
  private readonly job: Job;
  /** The last time whose tallies have been read. */
  private time = 0;
  /** As in `Steps`. */
  private stale = true;
  /** The nodes that the steps have visited, and would have if all were dense. */
  private readonly visits = { made: 0, possible: 0 };
  /** Whether no node was active in the last step. */
  private quiescent = false;
  private readonly slices: Slices;
  private readonly inFlight: Promise<Uint32Array>[] = [];

  constructor(
    private readonly context: BatchContext,
    private readonly batch: Batch,
  ) {
    this.recorders = batch.segments.map(
      (segment) => new Recorder(context.program.shape, segment, context.network.nodeCount, context.recordingThread),
    );
    this.interventions = batch.segments.map(({ job, runCount }) => new InterventionState(job.interventions, runCount));
    this.job = batch.segments[0].job;
    const { network, stepper, experience } = context;
    this.slices = new Slices(network.nodeCount, stepper.maxSteps, experience.firstSlice, stepper.mostSparseShare);
  }

  /**
   * Resolves once the stepper is free. The tallies may take longer.
   * @param onStep Called after each step with its time. With `singly`, no later step has begun by then.
   */
  async run(onStep: (time: number) => void | Promise<void>, singly = false): Promise<Finished> {
    try {
      return await this.runToEnd(onStep, singly);
    } finally {
      // After a failure, a later slice may still be using buffers that are about to be freed.
      await Promise.allSettled(this.inFlight);
    }
  }

  private async runToEnd(onStep: (time: number) => void | Promise<void>, singly: boolean): Promise<Finished> {
    const { stepper, program } = this.context;
    const { every, until } = this.job;
    const horizon = until === undefined ? Math.min(MAX_STEPS, OPEN_ENDED_RECORDS * every) : Math.floor(until + 1e-9);
    const hostDecides = this.hasTriggers && !stepper.writeTriggers;
    const isSeasonal = this.batch.segments.some(({ job }) => job.seasonality);
    const started = performance.now();
    await this.start();
    while (this.time < horizon) {
      if (this.updateInterventions()) {
        await this.writeRegimes();
        this.slices.restart();
        this.stale = true;
      } else if (isSeasonal && !this.quiescent) await this.writeRegimes();
      const nextChange = Math.min(
        this.job.filter?.times.find((time) => time > this.time) ?? horizon,
        horizon,
        ...this.interventions.map((each) => each.nextBoundary(this.time)),
      );
      if (!this.quiescent || this.stale)
        await this.advanceTo(hostDecides || isSeasonal || singly ? this.time + 1 : nextChange, onStep);
      else this.time = nextChange;
      if (this.job.filter?.times.includes(this.time)) await this.resample();
    }
    const { experience } = this.context;
    experience.visitedShare = this.visits.made / this.visits.possible;
    // Short batches are mostly messages, unless each is one slice.
    experience.firstSlice = performance.now() - started < SLICE_MILLISECONDS ? Math.min(stepper.maxSteps, 32) : 1;
    if (until === undefined && !this.quiescent) {
      throw new InputError(`A run had not ended by time ${horizon}. Set \`until\`, or make \`every\` larger.`, 'until');
    }
    const nodes = program.tallyNodes ? await stepper.readNodes() : undefined;
    const tallies = Promise.all(this.recorders.map((recorder) => recorder.finish(nodes)));
    // After another failure nothing waits for them.
    tallies.catch(() => {});
    return { tallies };
  }

  private async start(): Promise<void> {
    const { stepper, network, signal } = this.context;
    await stepper.reset(this.batch.vectors);
    await this.writeRegimes();
    const placer = new BatchPlacer(stepper, network.nodeCount, signal);
    await placer.place(this.batch, this.recorders);
    this.slices.restart(placer.placed);
    const { transitions, defaultState } = this.job.dynamics;
    this.stale =
      !stepper.activatesPlacements || transitions.some(({ kind, from }) => kind !== 'contact' && from === defaultState);
  }

  private get hasTriggers(): boolean {
    return this.interventions.some(({ hasTriggers }) => hasTriggers);
  }

  private writeRegimes(): Promise<void> {
    const cases = this.recorders.map(({ cases }) => cases);
    return this.context.regimes.write(this.batch, this.interventions, this.time, cases);
  }

  private updateInterventions(): boolean {
    return this.interventions.map((each, index) => each.update(this.time, this.recorders[index].cases)).includes(true);
  }

  /** Stops early once no node is active. Two slices of steps are in flight: one computes while the other is recorded. */
  private async advanceTo(end: number, onStep: (time: number) => void | Promise<void>): Promise<void> {
    const { stepper, program, signal } = this.context;
    const width = tallyWords(program, this.batch.vectors);
    const { inFlight } = this;
    let issued = this.time;
    let since = performance.now();
    this.quiescent = false;
    do {
      signal?.throwIfAborted();
      while (inFlight.length < 2 && issued < end && !this.quiescent) {
        const slice = this.slices.next(issued - this.time, end - issued);
        const rows = stepper.advance({ ...slice, from: issued, stale: this.stale }, signal);
        // Both slices reject on a failure, and only the first is awaited.
        rows.catch(() => {});
        inFlight.push(rows);
        this.stale = !slice.sparse;
        issued += slice.count;
      }
      const rows = await (inFlight.shift() as Promise<Uint32Array>);
      this.slices.addTiming(rows.length / width, performance.now() - since);
      since = performance.now();
      for (let at = 0; at < rows.length; at += width) {
        this.addStep(rows.subarray(at, at + width));
        // The device has switched them already. The host keeps up, for when it next writes the regimes.
        if (this.time < end && this.hasTriggers) this.updateInterventions();
      }
      await onStep(this.time);
    } while (inFlight.length > 0 || (issued < end && !this.quiescent));
  }

  private addStep(row: Uint32Array): void {
    this.time++;
    this.quiescent = row[L.Tally.visited] === 0;
    this.visits.made += row[L.Tally.visited];
    this.visits.possible += this.context.network.nodeCount;
    let transitions = 0;
    for (const recorder of this.recorders)
      transitions += recorder.addStep(this.time, row, this.batch.vectors * L.LANES);
    this.slices.addStep(transitions, row[L.Tally.visited]);
  }

  private async resample(): Promise<void> {
    const { time, batch } = this;
    const parents = new Int8Array(batch.vectors * L.LANES).map((_, lane) => lane % L.LANES);
    let hasCopies = false;
    for (const [segment, { job, firstLane }] of batch.segments.entries()) {
      const recorder = this.recorders[segment];
      const { triggered } = this.interventions[segment];
      const own = job.filter?.resample(time, (run, at, state) => countAt(recorder.curves, run, at, state));
      if (!own) continue;
      hasCopies = true;
      parents.set(own, firstLane);
      for (const [run, parent] of own.entries()) {
        if (parent !== run) recorder.copyRun(parent, run, time);
        triggered[run] = triggered[parent];
      }
    }
    if (!hasCopies) return;
    await this.context.stepper.copyLanes(copyMasks(parents));
    if (this.hasTriggers) await this.writeRegimes();
    this.stale = true;
  }
}
