import type { Exports } from '../../../../assembly/discrete/index.wasm';
import { roundUp } from '../../../base/bytes.ts';
import { Purpose } from '../../../base/random.ts';
import { rowLengths } from '../../../network/measures/degrees.ts';
import { incoming, type Network } from '../../../network/network.ts';
import { type Fields, pack } from '../../../runtime/layout.ts';
import { isWorthSharing, type Request, type WasmThread } from '../../../runtime/wasm/thread.ts';
import * as L from '../layout.ts';
import {
  flowCount,
  headerWords,
  maxSteps,
  type Program,
  planeCount,
  tableBufferWords,
  tallyWords,
} from '../program.ts';
import { MAX_PLACEMENTS, type Stepper, type Steps } from '../stepper.ts';
import { CHUNK_NODES, ChunkArc, COUNT_ROWS, ROW_BYTES, SharedArray } from './layout.ts';
import { SPECIAL_BYTES, Specialiser } from './specialiser.ts';

const DRAWN_RUNS = 32;

/** A byte for each node, then one for each block of nodes: see assembly/discrete/node-set.ts. */
function nodeSetBytes(nodeCount: number): number {
  const blocks = roundUp(nodeCount / L.BLOCK_NODES, 16);
  return blocks * (L.BLOCK_NODES + 1);
}

/** A step with more exposures than this counts by pulling. */
function exposedCapacity(nodeCount: number, vectors: number): number {
  return Math.min(nodeCount * vectors, Math.max(2 ** 18, Math.floor(nodeCount / 2)));
}

/** No chunk has more arcs, in either direction. Each node's may need a word of padding. */
function mostChunkArcs(network: Network): number {
  const degree = Math.max(...[network, incoming(network)].map(({ offsets }) => rowLengths(offsets).longest));
  return Math.min(network.neighbours.length, CHUNK_NODES * degree) + CHUNK_NODES;
}

/** Each block's size in bytes, and its name in errors. The keys are those of assembly/discrete/globals.ts. */
function blocksOf(network: Network, program: Program, vectors: number) {
  const { nodeCount, neighbours } = network;
  const chunkBytes = 4 * mostChunkArcs(network);
  const fetchedBytes = isWorthSharing(neighbours) ? chunkBytes : 0;
  const { shape } = program;
  const planeBytes = nodeCount * vectors * 16;
  const tallies = maxSteps(program, vectors) * tallyWords(program, vectors);
  const inputs = Math.max(L.Placement.WORDS * MAX_PLACEMENTS, vectors * 4 * L.Copy.MASKS);
  const pushes = Number(program.pushedTransition >= 0);
  return {
    sources: [shape.sourcePlanes * planeBytes, 'the infectious nodes'],
    nextSources: [shape.sourcePlanes * planeBytes, 'the next infectious nodes'],
    privatePlanes: [(planeCount(shape) - shape.sourcePlanes) * planeBytes, 'the states'],
    activeFlags: [L.NODE_SETS * nodeSetBytes(nodeCount), 'the active nodes'],
    drawnNodes: [roundUp(nodeCount / 8 + 1, 4), 'the starting nodes'],
    drawnLanes: [nodeCount, 'the starting nodes'],
    nodeList: [pushes * 4 * nodeCount, 'the active nodes'],
    exposed: [pushes * 4 * L.Exposed.WORDS * (exposedCapacity(nodeCount, vectors) + 1), 'the exposed nodes'],
    exposedIndex: [pushes * 4 * nodeCount * vectors, 'the exposed nodes'],
    fetchedNeighbours: [fetchedBytes, 'the network'],
    sourceBits: [roundUp(nodeCount / 8, 4), 'the infectious nodes'],
    keptNeighbours: [chunkBytes, 'the infectious nodes'],
    counts: [shape.sourcePlanes * vectors * COUNT_ROWS * ROW_BYTES, 'the counts of neighbours'],
    specialTables: [SPECIAL_BYTES, 'the probabilities'],
    tables: [4 * tableBufferWords(program, vectors), 'the probabilities'],
    edgeClasses: [program.edges ? fetchedBytes || neighbours.byteLength : 0, 'the edge classes'],
    chunkArcs: [program.edges ? ChunkArc.WORDS * chunkBytes : 0, 'the edge classes'],
    nodeGroups: [program.groups ? 4 * nodeCount : 0, 'the groups'],
    nodeTallies: [program.tallyNodes ? 4 * L.NodeTally.WORDS * nodeCount : 0, 'the node tallies'],
    model: [modelRecords(program).byteLength, 'the model'],
    transfer: [4 * Math.max(tallies, inputs), 'the tallies'],
  } satisfies Record<string, [number, string]>;
}

type Addresses = Record<keyof ReturnType<typeof blocksOf>, number>;

/** What a thread needs besides the network. */
export function workingBytes(network: Network, program: Program, vectors: number): number {
  return Object.values(blocksOf(network, program, vectors)).reduce((sum, [bytes]) => sum + bytes, 0);
}

function modelRecords({ shape: { transitions, states } }: Program): Uint32Array {
  const records = [...transitions.map((own) => pack(L.Transition, own)), ...states.map((own) => pack(L.State, own))];
  return Uint32Array.from(records.flatMap((words) => [...words]));
}

/** Some nodes' planes in shared memory, at the offset that they have in their block. */
export interface SharedPlanes {
  readonly block: 'sources' | 'privatePlanes';
  readonly bytes: Uint8Array;
}

/** One thread's nodes in a dense step, with the planes that it takes before the step and gives after it. */
interface Part {
  readonly firstNode: number;
  readonly endNode: number;
  readonly before: readonly SharedPlanes[];
  readonly after: readonly SharedPlanes[];
}

export class CpuStepper implements Stepper {
  readonly activatesPlacements = true;
  readonly leastDrawn = 0;
  readonly mostSparseShare = 0.35;
  /** Requests are served in order, so only one that reads need be waited for. It reports the failures of these too. */
  private posted: Promise<unknown> = Promise.resolve();
  private vectors = 0;
  private events = 0;
  private steps = 0;

  private constructor(
    private readonly thread: WasmThread<Exports>,
    private readonly nodeCount: number,
    private readonly program: Program,
    private readonly at: Addresses,
    private readonly specialiser: Specialiser,
    readonly maxSteps: number,
  ) {}

  /** The thread has the network already. */
  static async create(thread: WasmThread<Exports>, network: Network, program: Program, vectors: number) {
    const { shape, edges, groups } = program;
    const { transitions, states, ...counts } = shape;
    const blocks = Object.entries(blocksOf(network, program, vectors));
    const addresses = blocks.map(([name, [bytes, label]]) => [name, bytes && thread.allocate(label, bytes)]);
    const at: Addresses = Object.fromEntries(addresses);
    if (edges && at.fetchedNeighbours) await thread.share(SharedArray.edgeClasses, edges.ofArc);
    else if (edges) await thread.write(at.edgeClasses, edges.ofArc);
    if (groups) await thread.write(at.nodeGroups, groups.ofNode);
    const globals = {
      ...at,
      ...counts,
      nodeSetBytes: nodeSetBytes(network.nodeCount),
      exposedCapacity: exposedCapacity(network.nodeCount, vectors),
      samplesNeighbours: Number(edges?.proportional ?? false),
      pushedTransition: program.pushedTransition,
      planeCount: planeCount(shape),
      transitionCount: transitions.length,
      flowCount: flowCount(shape),
      groupCount: groups?.count ?? 0,
      headerWords: headerWords(program),
      transitionPurpose: Purpose.discreteTransition,
      edgePurpose: Purpose.discreteEdge,
      periodPurpose: Purpose.discretePeriod,
    };
    const specialiser = new Specialiser(program, await thread.call('rowsAddress'), at.specialTables);
    await thread.request(specialiser.opening());
    await thread.request({ globals, writes: [[at.model, modelRecords(program)]], calls: [['clearAll', vectors]] });
    return new CpuStepper(thread, network.nodeCount, program, at, specialiser, maxSteps(program, vectors));
  }

  async reset(vectors: number): Promise<void> {
    this.vectors = vectors;
    this.post({ calls: [['reset', vectors]] });
  }

  async writeTables(offset: number, words: Uint32Array): Promise<void> {
    const change = offset > 0 && this.specialiser.replace(offset, words);
    if (change) this.post(change);
    if (words.length > MAX_PLACEMENTS) return this.thread.write(this.at.tables + 4 * offset, words);
    this.post({ writes: [[this.at.tables + 4 * offset, words]] });
  }

  async place(placements: Uint32Array, time: number): Promise<void> {
    const count = placements.length / L.Placement.WORDS;
    const earlier = this.posted;
    this.post({ writes: [[this.at.transfer, placements]], calls: [['place', count, time]] });
    // The host draws the next placements while the thread scatters these, and gets no further ahead.
    if (count === MAX_PLACEMENTS) await earlier;
  }

  async draw(draws: readonly Fields<typeof L.Draw>[]): Promise<void> {
    const words = Uint32Array.from(draws.flatMap((draw) => [...pack(L.Draw, draw)]));
    const runCount = Number(draws[0]?.runCount ?? 0);
    // Optimised code takes over between calls.
    const calls = Array.from(
      { length: Math.ceil(runCount / DRAWN_RUNS) },
      (_, at) => ['drawStart', draws.length, at * DRAWN_RUNS, Math.min(runCount, (at + 1) * DRAWN_RUNS)] as const,
    );
    this.post({ writes: [[this.at.transfer, words]], calls });
  }

  async copyLanes(masks: Uint32Array): Promise<void> {
    this.post({ writes: [[this.at.transfer, masks]], calls: [['copyLanes']] });
  }

  async advance({ from, count, sparse, stale }: Steps, _signal?: AbortSignal, part?: Part): Promise<Uint32Array> {
    const tallyBytes = 4 * tallyWords(this.program, this.vectors);
    const writes = this.locate(part?.before ?? []);
    this.steps += count;
    if (!sparse) this.specialiser.addWork(count * this.nodeCount * this.vectors);
    for (const request of this.specialiser.due()) this.post(request);
    const [{ read }] = await Promise.all([
      this.thread.request({
        globals: { firstNode: part?.firstNode ?? 0, endNode: part?.endNode ?? this.nodeCount },
        writes,
        calls: [['advance', from, count, sparse, stale, tallyBytes]],
        shares: this.locate(part?.after ?? []),
        reads: [[this.at.transfer, count * tallyBytes]],
      }),
      this.posted,
    ]);
    const rows = new Uint32Array(read[0]);
    for (let at = 0; sparse && at < rows.length; at += tallyBytes / 4)
      this.specialiser.addWork(rows[at + L.Tally.visited] * this.vectors);
    return rows;
  }

  /** Copies planes from shared memory, and others to it. */
  async exchange(taken: readonly SharedPlanes[], given: readonly SharedPlanes[]): Promise<void> {
    await this.thread.request({ writes: this.locate(taken), shares: this.locate(given) });
  }

  private locate(planes: readonly SharedPlanes[]) {
    const { sources, nextSources, privatePlanes } = this.at;
    const addresses = { sources: this.steps % 2 ? nextSources : sources, privatePlanes };
    return planes.map(({ block, bytes }) => [addresses[block] + bytes.byteOffset, bytes] as const);
  }

  readNodes(): Promise<Uint32Array> {
    return this.thread.read(this.at.nodeTallies, L.NodeTally.WORDS * this.nodeCount);
  }

  private post(request: Request<Exports>): void {
    this.posted = Promise.all([this.posted, this.thread.request(request)]).then(() => {});
    this.posted.catch(() => {});
  }

  /** Makes each step list the transitions of this lane of the first vector. */
  async traceLane(tracedLane: number): Promise<void> {
    this.events = this.thread.allocate('the history', 4 * L.TraceEvent.WORDS * this.nodeCount);
    await this.thread.request({ globals: { tracedLane, events: this.events } });
  }

  /** The traced lane's events in the last step. */
  async readEvents(): Promise<Uint32Array> {
    return this.thread.read(this.events, L.TraceEvent.WORDS * (await this.thread.call('takeEventCount')));
  }
}
