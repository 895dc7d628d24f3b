import type { Placement } from '../engine/engine.ts';
import type { Network } from '../network/network.ts';
import type { DegreeClasses } from './degree-classes.ts';

/** Each node's chance of starting in each state, independent of every other node's. */
export interface Start {
  /** By state, for all nodes but those placed. */
  readonly shares: Float64Array;
  readonly placed?: Placement;
}

/** For each state, the chance of each node. */
export function startOfNodes({ shares, placed }: Start, nodeCount: number): Float64Array[] {
  return Array.from(shares, (share, state) => {
    const chances = new Float64Array(nodeCount).fill(share);
    placed?.nodes.forEach((node, index) => {
      chances[node] = Number(placed.states[index] === state);
    });
    return chances;
  });
}

/** For each state, its share of each class. */
export function startOfClasses({ shares, placed }: Start, classes: Pick<DegreeClasses, 'shares' | 'ofNode'>) {
  const { ofNode } = classes;
  return Array.from(shares, (share, state) => {
    const chances = new Float64Array(classes.shares.length).fill(share);
    placed?.nodes.forEach((node, index) => {
      const size = classes.shares[ofNode[node]] * ofNode.length;
      chances[ofNode[node]] += (Number(placed.states[index] === state) - share) / size;
    });
    return chances.map((chance) => Math.max(0, chance));
  });
}

/** For each state, the share of all edges that lead from a node in it to one in `target`. */
export function startOfEdges(start: Start, { nodeCount, offsets, neighbours }: Network, target: number): Float64Array {
  if (!start.placed) return start.shares.map((share) => share * start.shares[target]);
  const chances = startOfNodes(start, nodeCount);
  const pairs = new Float64Array(chances.length);
  for (let node = 0; node < nodeCount; node++) {
    let targets = 0;
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) targets += chances[target][neighbours[arc]];
    for (let state = 0; state < pairs.length; state++) pairs[state] += chances[state][node] * targets;
  }
  return pairs.map((count) => count / Math.max(1, neighbours.length));
}
