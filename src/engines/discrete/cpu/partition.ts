import { sum } from '../../../network/measures/vectors.ts';
import { incoming, type Network } from '../../../network/network.ts';
import { largest } from '../../../runtime/memory.ts';

/** A node costs about as much as reading this many neighbours. */
const NODE_ARCS = 16;
/** Nodes move once uneven steps have lost so many times what a move takes, and after so many steps at least. */
const PATIENCE = 2;
const FEWEST_STEPS = 3;

/** Cuts the nodes into a range for each thread. What a range costs depends on caches and states, so it is measured. */
export class Partition {
  /** Thread i has the nodes from entry i to before the next. */
  bounds: number[] = [];
  /** Each thread's share of the estimated work, and its milliseconds since that last changed. */
  private shares: Float64Array;
  private times: Float64Array = new Float64Array();
  private steps = 0;

  constructor(
    private readonly network: Network,
    threads: number,
  ) {
    this.shares = new Float64Array(threads).fill(1);
    this.cut();
  }

  addStep(milliseconds: readonly number[]): void {
    this.times = this.times.map((time, thread) => time + milliseconds[thread]);
    this.steps++;
  }

  isUneven(moveMilliseconds: number): boolean {
    const lost = Math.max(...this.times) - sum(this.times) / this.times.length;
    return this.steps >= FEWEST_STEPS && lost > PATIENCE * moveMilliseconds;
  }

  /** Gives each thread work in proportion to its speed. One slow spell can at most halve its share. */
  balance(): void {
    const mean = sum(this.times) / this.times.length;
    this.shares = this.shares.map((share, thread) => share * Math.min(2, Math.max(0.5, mean / this.times[thread])));
    this.cut();
  }

  private cut(): void {
    const { nodeCount } = this.network;
    const { offsets } = incoming(this.network);
    const workBefore = (node: number) => offsets[node] + NODE_ARCS * node;
    const total = sum(this.shares);
    this.shares = this.shares.map((share) => share / total);
    const endOf = (thread: number) => {
      const work = sum(this.shares.subarray(0, thread)) * workBefore(nodeCount);
      return largest(nodeCount, (node) => workBefore(node) <= work);
    };
    this.bounds = [0, ...Array.from(this.shares.subarray(1), (_, at) => endOf(at + 1)), nodeCount];
    [this.times, this.steps] = [this.shares.map(() => 0), 0];
  }
}
