// The active set (frontier): a sparse step visits only the nodes whose flag the step before has set.

import { CHUNK_NODES, Wake } from '../../src/engines/discrete/cpu/layout';
import { get, set } from '../shared/words';
import { chunkNodes, chunkSize, neighbourEnds, neighbourStarts, wakes } from './chunk';
import { findNeighbours } from './neighbours';
import { addNode, blocksAt } from './node-set';

const waiting = memory.data(4 * CHUNK_NODES, 64);
let waitingCount: u32 = 0;

/** Acts on the chunk's `Wake` bits, and clears them. */
export function activate(active: usize): void {
  const blocks = active + blocksAt();
  for (let index: u32 = 0; index < chunkSize; index++) {
    const wake = get(wakes, index);
    set(wakes, index, 0);
    if (wake & Wake.itself) addNode(active, blocks, get(chunkNodes, index));
    if (wake & Wake.neighbours) queueNeighbours(active, get(chunkNodes, index));
  }
  activateQueued(active);
}

/** Activates a node's neighbours, by the next call of `activateQueued` with the same set. */
// @inline
export function queueNeighbours(active: usize, node: usize): void {
  set(waiting, waitingCount++, u32(node));
  if (waitingCount === CHUNK_NODES) activateQueued(active);
}

export function activateQueued(active: usize): void {
  if (waitingCount === 0) return;
  findNeighbours(waiting, waitingCount, false);
  const blocks = active + blocksAt();
  for (let index: u32 = 0; index < waitingCount; index++) {
    for (let at = get(neighbourStarts, index), end = get(neighbourEnds, index); at < end; at += 4)
      addNode(active, blocks, load<usize>(at));
  }
  waitingCount = 0;
}
