import type { Network } from '../network.ts';
import { undirectedRows } from '../subnetwork.ts';
import { degrees } from './degrees.ts';

/** The share of paths of two edges that a third edge closes, ignoring direction and weights; 0 if there are none. */
export function transitivity(network: Network): number {
  const rows = network.directed ? undirectedRows(network) : network;
  const { offsets, neighbours } = rows;
  const degree = degrees(rows);
  // Pointing each edge at its end of higher degree leaves short rows, even at hubs, and finds each triangle once.
  const starts = new Uint32Array(offsets.length);
  const higher = new Uint32Array(neighbours.length / 2);
  for (let node = 0, kept = 0; node < degree.length; node++) {
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      const other = neighbours[arc];
      if (degree[other] > degree[node] || (degree[other] === degree[node] && other > node)) higher[kept++] = other;
    }
    starts[node + 1] = kept;
  }
  const marked = new Uint8Array(degree.length);
  let triangles = 0;
  for (let node = 0; node < degree.length; node++) {
    const [start, end] = [starts[node], starts[node + 1]];
    for (let arc = start; arc < end; arc++) marked[higher[arc]] = 1;
    for (let arc = start; arc < end; arc++) {
      const middle = higher[arc];
      for (let next = starts[middle]; next < starts[middle + 1]; next++) triangles += marked[higher[next]];
    }
    for (let arc = start; arc < end; arc++) marked[higher[arc]] = 0;
  }
  const paths = degree.reduce((sum, k) => sum + (k * (k - 1)) / 2, 0);
  return paths && (3 * triangles) / paths;
}
