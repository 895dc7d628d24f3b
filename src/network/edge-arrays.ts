import { InputError } from '../base/errors.ts';
import { unlessIndices } from './labels.ts';
import type { Network } from './network.ts';
import { type Packed, pack } from './pack.ts';
import { quote } from './wording.ts';

/** Edge e runs from `sources[e]` to `targets[e]`. Numbers are node indices; strings are labels. */
export interface EdgeArrays {
  readonly sources: ArrayLike<number> | readonly string[];
  readonly targets: ArrayLike<number> | readonly string[];
  readonly weights?: ArrayLike<number>;
  /** Default: one more than the largest index. */
  readonly nodeCount?: number;
  /** Every node's label, isolated nodes included. */
  readonly labels?: readonly string[];
  readonly directed?: boolean;
}

/** Packs edge arrays, dropping self-loops and merging repeated edges. */
export function packNetwork(edges: EdgeArrays): Network {
  return packEdgeArrays(edges).network;
}

export function packEdgeArrays(edges: EdgeArrays): Packed {
  const { weights, directed } = edges;
  const { length } = edges.sources;
  if (edges.targets?.length !== length || (weights && weights.length !== length)) {
    refuse('sources, targets and weights must have one entry for each edge, but their lengths differ');
  }
  for (let edge = 0; weights && edge < length; edge++) {
    if (Number.isFinite(weights[edge]) && weights[edge] >= 0) continue;
    refuse(`weights[${edge}] is ${weights[edge]}; a weight must be a finite number, 0 or more`);
  }
  const index = new Map(edges.labels?.map((label, node) => [String(label), node]));
  if (edges.labels && index.size < edges.labels.length) refuse('two labels are the same; make them distinct');
  const named = typeof edges.sources[0] === 'string';
  const [sources, targets] = named
    ? indexLabels(edges, index)
    : ([edges.sources, edges.targets] as ArrayLike<number>[]);
  const labels = named || edges.labels ? [...index.keys()] : undefined;
  const declared = edges.nodeCount ?? labels?.length;
  if (labels && declared !== labels.length) refuse(`nodeCount is ${declared}, but there are ${labels.length} labels`);
  const used = Math.max(nodesUsed('sources', sources, declared), nodesUsed('targets', targets, declared));
  const nodeCount = declared ?? used;
  if (!(Number.isInteger(nodeCount) && nodeCount > 0)) refuse('there are no nodes; give an edge, or a whole nodeCount');
  return pack(nodeCount, { sources, targets, weights }, { directed, labels: labels && unlessIndices(labels) });
}

function indexLabels({ sources, targets, labels }: EdgeArrays, index: Map<string, number>): Uint32Array[] {
  const ends = [new Uint32Array(sources.length), new Uint32Array(sources.length)];
  for (let edge = 0; edge < sources.length; edge++) {
    [sources[edge], targets[edge]].forEach((label, end) => {
      if (typeof label !== 'string') refuse(`edge ${edge} has the end ${label}; use labels or indices, not both`);
      if (labels && !index.has(label)) refuse(`edge ${edge} names ${quote(label)}; add that to labels`);
      if (!index.has(label)) index.set(label, index.size);
      ends[end][edge] = index.get(label) as number;
    });
  }
  return ends;
}

function nodesUsed(name: string, ends: ArrayLike<number>, limit = Number.POSITIVE_INFINITY): number {
  let used = 0;
  for (let edge = 0; edge < ends.length; edge++) {
    const node = ends[edge];
    if (!(Number.isInteger(node) && node >= 0 && node < limit)) {
      refuse(`${name}[${edge}] is ${node}; a node's index must be a whole number from 0 to nodeCount - 1`);
    }
    used = Math.max(used, node + 1);
  }
  return used;
}

function refuse(cause: string): never {
  throw new InputError(`In the edge arrays, ${cause}.`, 'network');
}
