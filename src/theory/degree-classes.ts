import { incoming, type Network } from '../network/network.ts';

/** Nodes grouped by the number of neighbours that can infect them. Arrays have an entry for each class. */
export interface DegreeClasses {
  /** Ascending. */
  readonly degrees: Float64Array;
  /** The class's share of the nodes: P(k). */
  readonly shares: Float64Array;
  /** The share of all edges that come out of the class: k P(k)/⟨k⟩ on an undirected network. */
  readonly edgeShares: Float64Array;
  /** The same without the edge on which infection came in: (k − 1) P(k)/⟨k⟩. */
  readonly onwardShares: Float64Array;
  readonly meanDegree: number;
  readonly ofNode: Uint32Array;
}

export function degreeClasses(network: Network): DegreeClasses {
  const { nodeCount, offsets, neighbours, directed } = network;
  const into = incoming(network);
  const ofNode = new Uint32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) ofNode[node] = into.offsets[node + 1] - into.offsets[node];
  const degrees = Float64Array.from(new Set(ofNode)).sort();
  const classOf = new Uint32Array(degrees[degrees.length - 1] + 1);
  for (const [index, degree] of degrees.entries()) classOf[degree] = index;
  const [sizes, edges, onward] = [0, 1, 2].map(() => new Float64Array(degrees.length));
  const lastSeenBy = new Int32Array(directed ? nodeCount : 0).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    const [degree, outDegree] = [ofNode[node], offsets[node + 1] - offsets[node]];
    let mutual = directed ? 0 : degree;
    if (directed) {
      for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) lastSeenBy[neighbours[arc]] = node;
      for (let arc = into.offsets[node]; arc < into.offsets[node + 1]; arc++) {
        if (lastSeenBy[into.neighbours[arc]] === node) mutual++;
      }
    }
    const index = classOf[degree];
    ofNode[node] = index;
    sizes[index]++;
    edges[index] += outDegree;
    onward[index] += outDegree - (degree > 0 ? mutual / degree : 0);
  }
  const arcs = Math.max(1, neighbours.length);
  return {
    degrees,
    shares: sizes.map((size) => size / nodeCount),
    edgeShares: edges.map((count) => count / arcs),
    onwardShares: onward.map((count) => count / arcs),
    meanDegree: neighbours.length / nodeCount,
    ofNode,
  };
}

/** P(k′|k) on an undirected network, as [k][k′]. Without `backtrack`, each entry is multiplied by (k′ − 1)/k′. */
export function degreeMixing(network: Network, { degrees, ofNode }: DegreeClasses, backtrack: boolean): Float64Array[] {
  const { offsets, neighbours, nodeCount } = network;
  const rows = Array.from(degrees, () => new Float64Array(degrees.length));
  for (let node = 0; node < nodeCount; node++) {
    const row = rows[ofNode[node]];
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) row[ofNode[neighbours[arc]]]++;
  }
  return rows.map((row) => {
    const total = row.reduce((sum, count) => sum + count, 0);
    return row.map((count, other) => (count > 0 ? (count / total) * (backtrack ? 1 : 1 - 1 / degrees[other]) : 0));
  });
}

/** Why a theory that knows a network only by its degrees cannot take this one, if it cannot. */
export function beyondDegrees({ weights, directed }: Network, allowDirected = false): string | undefined {
  if (weights) return 'it treats all edges alike, and these are weighted';
  return directed && !allowDirected ? 'it needs an undirected network' : undefined;
}
