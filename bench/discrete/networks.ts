import type { Network } from '../../src/network/public.ts';
import type { Context } from '../frame/suite.ts';

export type Family = 'ba' | 'er';

/** A generator spec with five edges for each node. */
export function specOf(family: Family, { nodes }: Pick<Context, 'nodes'>, usualNodes = 1e6): string {
  return `${family}:n=${nodes ?? usualNodes},${family === 'ba' ? 'm=5' : 'k=10'}`;
}

/** Each edge of an undirected network once, as consecutive pairs of node indices. */
export function edgePairs({ nodeCount, edgeCount, offsets, neighbours }: Network): Uint32Array {
  const pairs = new Uint32Array(2 * edgeCount);
  for (let node = 0, at = 0; node < nodeCount; node++) {
    for (let arc = offsets[node]; arc < offsets[node + 1] && neighbours[arc] < node; arc++) {
      pairs[at++] = node;
      pairs[at++] = neighbours[arc];
    }
  }
  return pairs;
}
