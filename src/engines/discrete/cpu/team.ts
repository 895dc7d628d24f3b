import type { Network } from '../../../network/network.ts';
import { type Program, planeCount } from '../program.ts';
import type { Stepper, Steps } from '../stepper.ts';
import { Partition } from './partition.ts';
import type { CpuStepper, SharedPlanes } from './stepper.ts';

/** The other threads of a team. */
export interface Helpers {
  readonly count: number;
  /** The vectors that each has room for. */
  readonly capacity: number;
  /** Shared buffers, which the next team in this place takes over, since idle threads are slow to free old ones. */
  readonly buffers: SharedArrayBuffer[];
  start(): Promise<CpuStepper[]>;
}

/**
 * Several threads on one batch (domain decomposition). In a dense step each advances a range of the nodes, and they
 * exchange the source planes through shared memory. Everything else is the first thread's, so the others start only
 * when the epidemic first turns dense.
 */
export class Team implements Stepper {
  readonly activatesPlacements = true;
  readonly leastDrawn = 0;
  readonly maxSteps: number;
  readonly mostSparseShare: number;
  private readonly partition: Partition;
  /** The least time that handing out the planes has taken. Gathering them takes as long. */
  private splitMilliseconds = Infinity;
  private readonly tables = new Map<number, Uint32Array>();
  private others: CpuStepper[] = [];
  /** Two buffers of sources take turns, so that no thread overwrites what another has yet to read. */
  private shared?: Record<SharedPlanes['block'], SharedArrayBuffer[]>;
  private isSplit = false;
  private vectors = 0;
  private advanced: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly first: CpuStepper,
    private readonly helpers: Helpers,
    private readonly program: Program,
    network: Network,
  ) {
    const threads = 1 + helpers.count;
    this.partition = new Partition(network, threads);
    this.maxSteps = first.maxSteps;
    // Only dense steps are shared out.
    this.mostSparseShare = first.mostSparseShare / threads;
  }

  private get bounds(): number[] {
    return this.partition.bounds;
  }

  async reset(vectors: number): Promise<void> {
    [this.vectors, this.isSplit] = [vectors, false];
    await Promise.all([this.first, ...this.others].map((each) => each.reset(vectors)));
  }

  async writeTables(offset: number, words: Uint32Array): Promise<void> {
    if (!this.shared) this.tables.set(offset, words);
    await Promise.all([this.first, ...this.others].map((each) => each.writeTables(offset, words)));
  }

  readonly place: Stepper['place'] = (...given) => this.first.place(...given);
  readonly draw: Stepper['draw'] = (draws) => this.first.draw(draws);
  readonly readNodes: Stepper['readNodes'] = () => this.first.readNodes();

  async copyLanes(masks: Uint32Array): Promise<void> {
    await this.join();
    await this.first.copyLanes(masks);
  }

  advance(steps: Steps, signal?: AbortSignal): Promise<Uint32Array> {
    const rows = this.advanced.then(async () => {
      signal?.throwIfAborted();
      if (!steps.sparse) return this.advanceSplit(steps);
      await this.join();
      return this.first.advance(steps);
    });
    this.advanced = rows;
    return rows;
  }

  private async advanceSplit(steps: Steps): Promise<Uint32Array> {
    let rows: Uint32Array | undefined;
    for (let step = 0; step < steps.count; step++) {
      if (this.partition.isUneven(2 * this.splitMilliseconds)) {
        await this.join();
        this.partition.balance();
      }
      await this.split();
      const started = performance.now();
      const times: number[] = [];
      const one = { ...steps, from: steps.from + step, count: 1 };
      const taken = [this.first, ...this.others].map((_, thread) => this.sourcesOfOthers(thread));
      this.shared?.sources.reverse();
      const parts = await Promise.all(
        [this.first, ...this.others].map(async (each, thread) => {
          const [firstNode, endNode] = this.bounds.slice(thread);
          const after = [this.planesOf('sources', thread, thread + 1)];
          const part = await each.advance(one, undefined, { firstNode, endNode, before: taken[thread], after });
          times[thread] = performance.now() - started;
          return part;
        }),
      );
      this.partition.addStep(times);
      rows ??= new Uint32Array(steps.count * parts[0].length);
      for (const part of parts) for (let at = 0; at < part.length; at++) rows[step * part.length + at] += part[at];
    }
    return rows as Uint32Array;
  }

  /** Hands each thread the planes of its nodes. */
  private async split(): Promise<void> {
    if (this.isSplit) return;
    if (!this.shared) await this.start();
    const started = performance.now();
    const all = this.bounds.length - 1;
    await this.first.exchange([], [this.planesOf('sources', 0, all), this.planesOf('privatePlanes', 1, all)]);
    const own = (thread: number) =>
      (['sources', 'privatePlanes'] as const).map((block) => this.planesOf(block, thread, thread + 1));
    await Promise.all(this.others.map((each, at) => each.exchange(own(at + 1), [])));
    this.splitMilliseconds = Math.min(this.splitMilliseconds, performance.now() - started);
    this.isSplit = true;
  }

  /** Gives the first thread the planes of all nodes. */
  private async join(): Promise<void> {
    if (!this.isSplit) return;
    await Promise.all(
      this.others.map((each, at) => each.exchange([], [this.planesOf('privatePlanes', at + 1, at + 2)])),
    );
    const privatePlanes = this.planesOf('privatePlanes', 1, this.bounds.length - 1);
    await this.first.exchange([...this.sourcesOfOthers(0), privatePlanes], []);
    this.isSplit = false;
  }

  private async start(): Promise<void> {
    this.others = await this.helpers.start();
    for (const each of this.others) {
      await each.reset(this.vectors);
      for (const [offset, words] of this.tables) await each.writeTables(offset, words);
    }
    this.tables.clear();
    const { buffers, capacity } = this.helpers;
    const buffer = (at: number, block: SharedPlanes['block']) => {
      const bytes = this.nodeBytes(block, capacity) * this.bounds[this.bounds.length - 1];
      if (!(buffers[at]?.byteLength >= bytes)) buffers[at] = new SharedArrayBuffer(bytes);
      return buffers[at];
    };
    this.shared = {
      sources: [buffer(0, 'sources'), buffer(1, 'sources')],
      privatePlanes: [buffer(2, 'privatePlanes')],
    };
  }

  private sourcesOfOthers(thread: number): SharedPlanes[] {
    return [this.planesOf('sources', 0, thread), this.planesOf('sources', thread + 1, this.bounds.length - 1)];
  }

  /** Of the nodes of the threads from `first` to before `end`. */
  private planesOf(block: SharedPlanes['block'], first: number, end: number): SharedPlanes {
    const [from, to] = [first, end].map((thread) => this.bounds[thread] * this.nodeBytes(block, this.vectors));
    return { block, bytes: new Uint8Array(this.shared?.[block][0] as SharedArrayBuffer, from, to - from) };
  }

  private nodeBytes(block: SharedPlanes['block'], vectors: number): number {
    const { shape } = this.program;
    return 16 * vectors * (block === 'sources' ? shape.sourcePlanes : planeCount(shape) - shape.sourcePlanes);
  }
}
