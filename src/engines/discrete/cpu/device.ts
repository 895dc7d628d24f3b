import code from '../../../../assembly/discrete/index.wasm';
import { type Adjacency, incoming, type Network } from '../../../network/network.ts';
import { fitToThreads, threadsThatFit } from '../../../runtime/memory.ts';
import { ThreadPool } from '../../../runtime/wasm/pool.ts';
import { CAN_SHARE_MEMORY, isWorthSharing } from '../../../runtime/wasm/thread.ts';
import { THREAD_VECTORS } from '../layout.ts';
import type { Program } from '../program.ts';
import type { Device } from '../stepper.ts';
import { SharedArray } from './layout.ts';
import { CpuStepper, workingBytes } from './stepper.ts';
import { Team } from './team.ts';

/** Four vectors fill the cache line that reading a neighbour costs; more only pay while the state is small. */
const CACHE_LINE_VECTORS = 4;
const SMALL_STATE_BYTES = 2 ** 27;
/** Each thread of a team copies all the sources in each step, which more threads or fewer nodes would not repay. */
const MOST_TEAM_THREADS = 8;
const LEAST_THREAD_NODES = 2 ** 14;

/** Threads take whole batches, and those left over help with them. They share the arcs of a large network. */
export class CpuDevice implements Device {
  private readonly teamBuffers: SharedArrayBuffer[][] = [];
  private readonly pool = new ThreadPool(code, async (thread) => {
    const { network } = this;
    const isShared = isWorthSharing(network.neighbours);
    const load = async ({ offsets, neighbours }: Adjacency) => [
      await thread.upload('the network', offsets),
      isShared ? 0 : await thread.upload('the network', neighbours),
    ];
    const [inOffsets, inNeighbours] = await load(incoming(network));
    const [outOffsets, outNeighbours] = network.directed ? await load(network) : [inOffsets, inNeighbours];
    if (isShared) await thread.share(SharedArray.incoming, incoming(network).neighbours);
    if (isShared) await thread.share(SharedArray.outgoing, network.neighbours);
    const { nodeCount } = network;
    await thread.request({ globals: { nodeCount, inOffsets, inNeighbours, outOffsets, outNeighbours } });
    return { thread, networkEnd: thread.top };
  });

  constructor(
    private readonly network: Network,
    private readonly threadLimit: number,
  ) {}

  async prepare(program: Program, { total, most }: { total: number; most: number }) {
    const { nodeCount, offsets, neighbours, directed } = this.network;
    const networkBytes =
      (offsets.byteLength + (isWorthSharing(neighbours) ? 0 : neighbours.byteLength)) * (directed ? 2 : 1);
    const bytes = (vectors: number) => networkBytes + workingBytes(this.network, program, vectors);
    const threads = threadsThatFit(Math.min(this.threadLimit, total), bytes(1));
    const ideal = bytes(THREAD_VECTORS) > SMALL_STATE_BYTES ? CACHE_LINE_VECTORS : THREAD_VECTORS;
    const capacity = fitToThreads(threads, Math.min(most, ideal), bytes);
    // Equal shares, so that no thread waits for another at the end.
    const vectors = Math.ceil(total / (threads * Math.ceil(total / (threads * capacity))));
    const create = async (index: number) => {
      const { thread, networkEnd } = await this.pool.get(index);
      thread.top = networkEnd;
      return CpuStepper.create(thread, this.network, program, vectors);
    };
    await this.pool.take(threads);
    const firsts = await Promise.all(Array.from({ length: threads }, (_, index) => create(index)));
    // Tallies by node would have to be added up over a team.
    const spare = CAN_SHARE_MEMORY && !program.tallyNodes ? threadsThatFit(this.threadLimit, 2 * bytes(vectors)) : 0;
    const size = Math.floor(Math.min(spare / threads, MOST_TEAM_THREADS, nodeCount / LEAST_THREAD_NODES));
    if (size < 2) return { steppers: firsts, vectors };
    const teams = firsts.map((first, team) => {
      const start = () => Promise.all(Array.from({ length: size - 1 }, (_, at) => create(team + (at + 1) * threads)));
      this.teamBuffers[team] ??= [];
      const helpers = { count: size - 1, capacity: vectors, buffers: this.teamBuffers[team], start };
      return new Team(first, helpers, program, this.network);
    });
    return { steppers: teams, vectors };
  }

  readonly release = () => this.pool.close();
  readonly interrupt = this.release;
}
