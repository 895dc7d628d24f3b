import { recordCount } from '../../scenario/job.ts';
import type { Curves } from '../curves.ts';
import type { Tallies } from '../engine.ts';
import type { Segment } from './batches.ts';
import { FlowLog, type RecordingThread } from './flow-log.ts';
import { GroupRecorder } from './group-recorder.ts';
import * as L from './layout.ts';
import { flowCount, type Shape } from './program.ts';

/** Each run has room for this many records at first. */
const FIRST_RECORDS = 128;

/** Turns the flows of each step into the `Tallies` of one segment. A run in which nothing changes is passed over. */
export class Recorder {
  /** Each run's current cases. */
  readonly cases: Uint32Array;
  curves: Curves & { readonly values: Uint32Array };
  private capacity = 0;
  private readonly groups?: GroupRecorder;
  /** For each node, the runs in which it starts as a case. */
  private readonly seeded?: Float64Array;
  private readonly figures: Pick<Tallies, 'peakTime' | 'extinctionTime'> & Record<'finalSize' | 'peak', Uint32Array>;
  /** The fields of each `Flow`. */
  private readonly flows: Record<'from' | 'to' | 'cases' | 'firsts', Int32Array>;
  private readonly log?: FlowLog;
  private readonly isCase: Uint8Array;

  constructor(
    private readonly shape: Shape,
    private readonly segment: Segment,
    private readonly nodeCount: number,
    thread?: RecordingThread,
  ) {
    const { runCount, job } = segment;
    const { states, transitions, everPlanes } = shape;
    const [words, times] = [() => new Uint32Array(runCount), () => new Float64Array(runCount)];
    this.cases = words();
    this.figures = { finalSize: words(), peak: words(), peakTime: times(), extinctionTime: times() };
    this.curves = { stateCount: states.length, values: new Uint32Array(), starts: words(), lengths: words() };
    this.isCase = Uint8Array.from(states, ({ infected }) => Number(infected));
    const flows = transitions.map(({ from, to, infects }) => {
      return { from, to, cases: this.isCase[to] - this.isCase[from], firsts: Number(infects && !everPlanes) };
    });
    if (everPlanes) flows.push({ from: 0, to: 0, cases: 0, firsts: 1 });
    const column = (name: keyof Recorder['flows']) => Int32Array.from(flows, (flow) => flow[name]);
    this.flows = { from: column('from'), to: column('to'), cases: column('cases'), firsts: column('firsts') };
    this.log = FlowLog.open(segment, flows, thread);
    this.grow(this.log ? 1 : Math.min(FIRST_RECORDS, Math.ceil((job.until ?? Infinity) / job.every) + 1));
    this.seeded = job.tallyNodes ? new Float64Array(nodeCount) : undefined;
    this.groups = job.groups && new GroupRecorder(shape, job.groups, job.dynamics.defaultState, runCount);
  }

  /** Starts a run, counted from the segment's first, with these nodes placed. */
  start(run: number, nodes: Uint32Array, states: Uint8Array): void {
    const { seeded, groups, isCase } = this;
    this.open(run);
    for (let index = 0, end = 0; index < states.length; index = end) {
      while (states[end] === states[index]) end++;
      this.addPlaced(run, states[index], end - index);
    }
    for (let index = 0; (seeded || groups) && index < nodes.length; index++) {
      if (seeded) seeded[nodes[index]] += isCase[states[index]];
      groups?.place(nodes[index], states[index]);
    }
  }

  /** Starts every run with these numbers of nodes placed. */
  startAll(groups: readonly { state: number; count: number }[]): void {
    for (let run = 0; run < this.segment.runCount; run++) {
      this.open(run);
      for (const { state, count } of groups) this.addPlaced(run, state, count);
    }
  }

  private open(run: number): void {
    const { values, starts, lengths } = this.curves;
    values[starts[run] + this.segment.job.dynamics.defaultState] = this.nodeCount;
    lengths[run] = 1;
  }

  private addPlaced(run: number, state: number, count: number): void {
    const { values, starts } = this.curves;
    values[starts[run] + this.segment.job.dynamics.defaultState] -= count;
    values[starts[run] + state] += count;
    this.cases[run] += count * this.isCase[state];
    this.figures.finalSize[run] = this.figures.peak[run] = this.cases[run];
    this.figures.extinctionTime[run] = this.cases[run] > 0 ? Infinity : 0;
  }

  /** Gives a run the counts of another at this record, which must be the latest. */
  copyRun(from: number, to: number, record: number): void {
    if (record >= this.capacity) this.grow(2 * record);
    const [source, target] = [this.reach(from, record), this.reach(to, record)];
    this.curves.values.copyWithin(target, source, source + this.curves.stateCount + 1);
    this.cases[to] = this.cases[from];
  }

  /** Takes the tallies of the step that ends at `time`, in a batch of `lanes`. Returns the number of transitions. */
  addStep(time: number, row: Uint32Array, lanes: number): number {
    const { firstLane, runCount, job } = this.segment;
    const record = Math.ceil(time / job.every);
    this.groups?.add(record, row.subarray(L.Tally.flows + flowCount(this.shape) * lanes));
    if (this.log) return this.log.add(row.subarray(L.Tally.flows), lanes);
    if (record >= this.capacity) this.grow(2 * record);
    const { cases, flows } = this;
    const { values, stateCount } = this.curves;
    const { finalSize, peak, peakTime, extinctionTime } = this.figures;
    const count = flows.from.length;
    let transitions = 0;
    for (let run = 0, first = L.Tally.flows + firstLane; run < runCount; run++, first++) {
      let total = 0;
      for (let flow = 0; flow < count; flow++) total += row[first + flow * lanes];
      if (total === 0) continue;
      transitions += total;
      const at = this.reach(run, record);
      let now = cases[run];
      for (let flow = 0; flow < count; flow++) {
        const moved = row[first + flow * lanes];
        values[at + flows.from[flow]] -= moved;
        values[at + flows.to[flow]] += moved;
        if (flows.cases[flow] > 0) values[at + stateCount] += moved;
        now += flows.cases[flow] * moved;
        finalSize[run] += flows.firsts[flow] * moved;
      }
      if (now > 0 !== cases[run] > 0) extinctionTime[run] = now > 0 ? Infinity : time;
      cases[run] = now;
      if (now <= peak[run]) continue;
      peak[run] = now;
      peakTime[run] = time;
    }
    return transitions;
  }

  /** @param nodeWords What `Stepper.readNodes` gave, if the job tallies nodes. */
  async finish(nodeWords?: Uint32Array): Promise<Tallies> {
    const { firstRun, runCount, job } = this.segment;
    const { seeded } = this;
    const { curves, ...figures } = (await this.log?.finish(this.curves, this.cases)) ?? {
      curves: this.curves,
      ...this.figures,
    };
    const count =
      job.until === undefined ? curves.lengths.reduce((a, b) => Math.max(a, b)) : recordCount(job.until, job.every);
    // Steps between the last record and the horizon leave one record too many.
    for (let run = 0; run < runCount; run++) curves.lengths[run] = Math.min(count, curves.lengths[run]);
    const field = (node: number, at: number) => nodeWords?.[L.NodeTally.WORDS * node + at] ?? 0;
    const nodes = seeded && {
      infections: seeded.map((runs, node) => runs + field(node, L.NodeTally.infections)),
      runsInfected: seeded.map((runs, node) => runs + field(node, L.NodeTally.firstInfections)),
      firstInfectionTime: seeded.map(
        (_, node) => field(node, L.NodeTally.timeLow) + field(node, L.NodeTally.timeHigh) * 2 ** 32,
      ),
      timeUnit: 1,
    };
    return {
      firstRun,
      runCount,
      recordCount: count,
      curves,
      ...figures,
      nodes,
      groups: this.groups?.finish(count),
    };
  }

  /** Carries a run's counts forward to a record, and gives that record's index. */
  private reach(run: number, record: number): number {
    const { values, starts, lengths, stateCount } = this.curves;
    const width = stateCount + 1;
    const at = starts[run] + record * width;
    for (let to = starts[run] + lengths[run] * width; to <= at; to += width) {
      for (let state = 0; state < stateCount; state++) values[to + state] = values[to + state - width];
    }
    lengths[run] = record + 1;
    return at;
  }

  private grow(capacity: number): void {
    const { values, starts, lengths, stateCount } = this.curves;
    // An odd stride keeps the runs from competing for the same cache sets.
    const stride = (capacity * (stateCount + 1)) | 1;
    const grown = {
      ...this.curves,
      values: new Uint32Array(stride * starts.length),
      starts: starts.map((_, run) => run * stride),
    };
    for (let run = 0; run < starts.length && this.capacity > 0; run++) {
      grown.values.set(values.subarray(starts[run], starts[run] + lengths[run] * (stateCount + 1)), grown.starts[run]);
    }
    [this.curves, this.capacity] = [grown, capacity];
  }
}
