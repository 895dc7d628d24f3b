import { incoming, type Network } from '../../../network/network.ts';
import { pack } from '../../../runtime/layout.ts';
import type { Gpu, GpuLimits } from '../../../runtime/webgpu/gpu.ts';
import { WORKGROUP_SIZE } from '../../../runtime/webgpu/kernel.ts';
import * as L from '../layout.ts';
import { bitLength, flowCount, type Program, planeCount, triesEdges } from '../program.ts';
import { contactsOf } from './kernels.ts';

/** A card takes a million nodes in one dispatch. A software adapter takes few enough to finish soon. */
const HARDWARE_SLAB = { nodes: 2 ** 20, words: 2 ** 25 };
const SOFTWARE_SLAB = { nodes: 2 ** 16, words: 2 ** 22 };

/** Consecutive nodes whose rows and state have buffers of their own, and that one dispatch advances. */
export interface Slab {
  readonly firstNode: number;
  readonly nodeCount: number;
  /** Its nodes whose degree is above `LIGHT_DEGREE`. */
  readonly heavyCount: number;
  /** Pieces of the rows of its hubs, in all and in the largest. */
  readonly pieceCount: number;
  readonly mostPieces: number;
  /** About the size of its `rows`. */
  readonly rowWords: number;
}

export interface Partition {
  readonly slabs: readonly Slab[];
  readonly maxDegree: number;
  /** The planes of a piece's result: a count of up to `maxDegree`, or an exposure. */
  readonly piecePlanes: number;
  /** The source planes can be split over two buffers at this node, which starts a slab. */
  readonly middleNode: number;
}

const piecesOf = (degree: number) => (degree > L.PIECE_ARCS ? Math.ceil(degree / L.PIECE_ARCS) : 0);

/** The dispatches that leave so few of a hub's pieces that its own thread can add them up. */
export const mergeLevels = (pieces: number): number =>
  pieces > L.FAN_IN ? 1 + mergeLevels(Math.ceil(pieces / L.FAN_IN)) : 0;

/** The last row of an indirect dispatch is padded with idle threads, so rows are short. */
export const dispatchWidth = ({ workgroupsPerDimension }: GpuLimits) => Math.min(1024, workgroupsPerDimension);
export const indirectThreads = (limits: GpuLimits) =>
  dispatchWidth(limits) * limits.workgroupsPerDimension * WORKGROUP_SIZE;

/** The vectors of scratch that a slab needs for each vector of runs. */
export function scratchVectors({ shape }: Program, piecePlanes: number, nodeCount: number, pieceCount: number): number {
  return flowCount(shape) * nodeCount + pieceCount * contactsOf(shape).length * piecePlanes;
}

/** Makes slabs as large as the limits allow for this many vectors of runs. */
export function partition(network: Network, program: Program, { limits, software }: Gpu, vectors: number): Partition {
  const { nodeCount, directed } = network;
  const { offsets } = incoming(network);
  const maxDegree = greatestDegree(offsets);
  const counts = program.shape.transitions.some(({ method }) => method !== L.Method.none && !triesEdges(method));
  const piecePlanes = counts ? Math.max(8, 4 * Math.ceil(bitLength(maxDegree) / 4)) : 4;
  const most = software ? SOFTWARE_SLAB : HARDWARE_SLAB;
  const perNode = Math.max(flowCount(program.shape), planeCount(program.shape));
  // Half of a buffer is left for the pieces of hubs.
  const room = Math.min(limits.bindingBytes / 2, limits.memoryBytes / 8);
  const mostNodes = Math.min(most.nodes, indirectThreads(limits) / 2, room / (16 * vectors * perNode));
  const mostWords = Math.min(most.words, limits.bindingBytes / 4 - 8);
  const mostPieces = limits.bindingBytes / 32 / scratchVectors(program, piecePlanes, 0, 1);
  const middleNode = Math.ceil(nodeCount / 2);
  const mustSplit = 32 * nodeCount * program.shape.sourcePlanes > limits.bindingBytes;

  const slabs: Slab[] = [];
  const bounds = { nodes: Math.max(1, Math.floor(mostNodes)), words: mostWords, pieces: mostPieces };
  for (let first = 0; first < nodeCount; first += slabs[slabs.length - 1].nodeCount) {
    const end = Math.min(first + bounds.nodes, mustSplit && first < middleNode ? middleNode : nodeCount);
    slabs.push(slabFrom(first, end, offsets, directed ? network.offsets : undefined, program.edges ? 2 : 1, bounds));
  }
  return { slabs, maxDegree, piecePlanes, middleNode: mustSplit ? middleNode : nodeCount };
}

/** As many of the nodes before `end` as fit, and at least one. */
function slabFrom(
  firstNode: number,
  end: number,
  offsets: Uint32Array,
  outOffsets: Uint32Array | undefined,
  arcWords: number,
  most: { words: number; pieces: number },
): Slab {
  let [node, heavyCount, pieceCount, mostPieces, rowWords] = [firstNode, 0, 0, 0, 0];
  for (; node < end; node++) {
    const degree = offsets[node + 1] - offsets[node];
    const pieces = piecesOf(degree);
    const outgoing = outOffsets ? outOffsets[node + 1] - outOffsets[node] : 0;
    const added = 4 + degree * arcWords + outgoing + L.Piece.WORDS * pieces;
    if (node > firstNode && (rowWords + added > most.words || pieceCount + pieces > most.pieces)) break;
    if (degree > L.LIGHT_DEGREE) heavyCount++;
    if (pieces > mostPieces) mostPieces = pieces;
    pieceCount += pieces;
    rowWords += added;
  }
  return { firstNode, nodeCount: node - firstNode, heavyCount, pieceCount, mostPieces, rowWords };
}

/** A slab's `rows` buffer, and where each part of it starts. Arcs are counted from the slab's first. */
export function packRows(network: Network, slab: Slab, arcClasses?: Uint32Array) {
  const rowsOf = ({ offsets, neighbours } = incoming(network)) => {
    const own = offsets.subarray(slab.firstNode, slab.firstNode + slab.nodeCount + 1);
    const [first, end] = [own[0], own[slab.nodeCount]];
    return {
      offsets: first === 0 ? own : shifted(own, first),
      neighbours: neighbours.subarray(first, end),
      first,
      end,
    };
  };
  const into = rowsOf();
  const outOf = network.directed ? rowsOf(network) : undefined;
  const order = byFallingDegree(into.offsets);
  const hubs = splitHubs(into.offsets, order, slab);
  const parts: Uint32Array[] = [];
  let length = 0;
  const add = (part?: Uint32Array) => {
    if (!part) return 0;
    parts.push(part);
    length += part.length;
    return length - part.length;
  };
  add(into.offsets);
  const neighbours = add(into.neighbours);
  const fields = {
    first_arc: into.first,
    neighbours,
    order: add(order),
    classes: add(arcClasses?.subarray(into.first, into.end)),
    out_offsets: add(outOf?.offsets),
    out_neighbours: outOf ? add(outOf.neighbours) : neighbours,
    first_pieces: add(hubs?.firstPieces),
    pieces: add(hubs?.pieces),
  };
  return { parts, length, fields };
}

function shifted(offsets: Uint32Array, first: number): Uint32Array {
  const own = new Uint32Array(offsets.length);
  for (let node = 0; node < own.length; node++) own[node] = offsets[node] - first;
  return own;
}

/** @param order Starts with the hubs. */
function splitHubs(offsets: Uint32Array, order: Uint32Array, { nodeCount, pieceCount }: Slab) {
  if (pieceCount === 0) return undefined;
  const firstPieces = new Uint32Array(nodeCount);
  const pieces = new Uint32Array(L.Piece.WORDS * pieceCount);
  for (let hub = 0, piece = 0; piece < pieceCount; hub++) {
    const node = order[hub];
    const count = piecesOf(offsets[node + 1] - offsets[node]);
    firstPieces[node] = piece;
    for (let index = 0; index < count; index++, piece++) {
      const first = offsets[node] + index * L.PIECE_ARCS;
      const end = Math.min(first + L.PIECE_ARCS, offsets[node + 1]);
      pack(L.Piece, { first, end, index, count }, pieces, L.Piece.WORDS * piece);
    }
  }
  return { firstPieces, pieces };
}

function greatestDegree(offsets: Uint32Array): number {
  let most = 0;
  for (let node = 1; node < offsets.length; node++) most = Math.max(most, offsets[node] - offsets[node - 1]);
  return most;
}

/** A stable counting sort, in which all hubs rank alike. */
function byFallingDegree(offsets: Uint32Array): Uint32Array {
  const order = new Uint32Array(offsets.length - 1);
  const rankOf = (node: number) => Math.max(0, L.PIECE_ARCS + 1 - (offsets[node + 1] - offsets[node]));
  const starts = new Uint32Array(L.PIECE_ARCS + 3);
  for (let node = 0; node < order.length; node++) starts[rankOf(node) + 1]++;
  for (let rank = 1; rank < starts.length; rank++) starts[rank] += starts[rank - 1];
  for (let node = 0; node < order.length; node++) order[starts[rankOf(node)]++] = node;
  return order;
}
