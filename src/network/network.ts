/** One value for each node; null where a node has none. */
export type AttributeColumn = readonly (string | number | boolean | null)[];

/** Compressed sparse rows: node v's neighbours are `neighbours[offsets[v] .. offsets[v + 1])`, ascending. */
export interface Adjacency {
  readonly offsets: Uint32Array;
  readonly neighbours: Uint32Array;
  /** One for each entry of `neighbours`, finite and not negative. Present only when weights are in use. */
  readonly weights?: Float64Array;
}

/**
 * A packed network, never changed once built. Rows list the nodes that a node can infect, so an undirected
 * edge appears in both of its rows. There are no self-loops and no repeated edges.
 */
export interface Network extends Adjacency {
  readonly nodeCount: number;
  /** An undirected edge counts once. */
  readonly edgeCount: number;
  readonly directed: boolean;
  /** Absent when every node's label is its index. */
  readonly labels?: readonly string[];
  readonly attributes: ReadonlyMap<string, AttributeColumn>;
  /** Kept from a graphology graph, to go back into one: a value for each entry of `neighbours`. */
  readonly edgeAttributes?: ReadonlyMap<string, AttributeColumn>;
}

const reversed = new WeakMap<Network, Adjacency>();

/** Rows that list the nodes that can infect each node. */
export function incoming(network: Network): Adjacency {
  if (!network.directed) return network;
  const rows = reversed.get(network) ?? transpose(network);
  reversed.set(network, rows);
  return rows;
}

/** Reverses every entry, keeping its weight. */
export function transpose({ offsets, neighbours, weights }: Adjacency): Adjacency {
  const nodeCount = offsets.length - 1;
  const starts = new Uint32Array(nodeCount + 1);
  for (let arc = 0; arc < neighbours.length; arc++) starts[neighbours[arc] + 1]++;
  for (let node = 0; node < nodeCount; node++) starts[node + 1] += starts[node];
  const cursors = starts.slice();
  const sources = new Uint32Array(neighbours.length);
  const moved = weights && new Float64Array(weights.length);
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      const slot = cursors[neighbours[arc]]++;
      sources[slot] = node;
      if (moved) moved[slot] = weights[arc];
    }
  }
  return { offsets: starts, neighbours: sources, weights: moved };
}
