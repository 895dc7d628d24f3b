import type { Adjacency, Network } from '../network.ts';
import { subnetwork } from '../subnetwork.ts';

export interface Components {
  readonly count: number;
  /** Each node's component. */
  readonly labels: Uint32Array;
  readonly sizes: Uint32Array;
  /** The first component of the greatest size. */
  readonly largest: number;
}

/** Connected components, ignoring direction, numbered in the order of their first nodes. */
export function components({ offsets, neighbours }: Adjacency): Components {
  const parents = new Uint32Array(offsets.length - 1).map((_, node) => node);
  const rootOf = (start: number) => {
    let node = start;
    while (parents[node] !== node) {
      parents[node] = parents[parents[node]];
      node = parents[node];
    }
    return node;
  };
  for (let node = 0; node < parents.length; node++) {
    let root = rootOf(node);
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      const other = rootOf(neighbours[arc]);
      parents[Math.max(root, other)] = Math.min(root, other);
      root = Math.min(root, other);
    }
  }
  // A parent never comes after its child, so it has its label already.
  let count = 0;
  for (let node = 0; node < parents.length; node++) {
    parents[node] = parents[node] === node ? count++ : parents[parents[node]];
  }
  return tally(parents, count);
}

/**
 * Strongly connected components, by Tarjan's algorithm. Every arc leads to the same or a lower-numbered one.
 * An arc of weight 0 carries nothing, and is left out.
 */
export function strongComponents({ offsets, neighbours, weights }: Adjacency): Components {
  const nodeCount = offsets.length - 1;
  const ASSIGNED = 0xffffffff;
  const [labels, order, low, path, open] = Array.from({ length: 5 }, () => new Uint32Array(nodeCount));
  const cursors = offsets.slice();
  let [count, visited, depth, openCount] = [0, 0, 0, 0];
  const enter = (node: number) => {
    order[node] = low[node] = ++visited;
    path[depth++] = open[openCount++] = node;
  };
  for (let root = 0; root < nodeCount; root++) {
    if (!order[root]) enter(root);
    while (depth > 0) {
      const node = path[depth - 1];
      if (cursors[node] < offsets[node + 1]) {
        const arc = cursors[node]++;
        if (weights?.[arc] === 0) continue;
        if (order[neighbours[arc]]) low[node] = Math.min(low[node], order[neighbours[arc]]);
        else enter(neighbours[arc]);
        continue;
      }
      depth--;
      if (low[node] < order[node]) {
        low[path[depth - 1]] = Math.min(low[path[depth - 1]], low[node]);
        continue;
      }
      while (order[node] !== ASSIGNED) {
        const member = open[--openCount];
        order[member] = ASSIGNED;
        labels[member] = count;
      }
      count++;
    }
  }
  return tally(labels, count);
}

/** The nodes of each component, ascending, and each node's place among those of its own. */
export function componentMembers({ count, labels, sizes }: Components) {
  const starts = new Uint32Array(count + 1);
  for (let component = 0; component < count; component++) starts[component + 1] = starts[component] + sizes[component];
  const filled = new Uint32Array(count);
  const places = labels.map((component) => filled[component]++);
  const grouped = new Uint32Array(labels.length);
  for (let node = 0; node < labels.length; node++) grouped[starts[labels[node]] + places[node]] = node;
  return (component: number) => ({
    nodes: grouped.subarray(starts[component], starts[component + 1]),
    position: (node: number) => (labels[node] === component ? places[node] : -1),
  });
}

/** The largest connected component, ignoring direction, with its labels and attributes. */
export function largestComponent(network: Network): Network {
  const { labels, largest } = components(network);
  return subnetwork(network, (node) => labels[node] === largest);
}

function tally(labels: Uint32Array, count: number): Components {
  const sizes = new Uint32Array(count);
  for (let node = 0; node < labels.length; node++) sizes[labels[node]]++;
  const largest = sizes.reduce((best, size, component) => (size > sizes[best] ? component : best), 0);
  return { count, labels, sizes, largest };
}
