// Finds the neighbours of up to a chunk of nodes. A network that the threads share is fetched for just those nodes.
// Their planes can then be brought into the cache.

import { CHUNK_NODES, SharedArray } from '../../src/engines/discrete/cpu/layout';
import { copyRanges, Range } from '../shared/shared-arrays';
import { get, set } from '../shared/words';
import { neighbourEnds, neighbourStarts } from './chunk';
import {
  edgeClasses,
  fetchedNeighbours,
  inNeighbours,
  inOffsets,
  nodeCount,
  outNeighbours,
  outOffsets,
  planeBytes,
  sourcePlanes,
} from './globals';

/** Source planes up to this size stay in the cache without help. */
const CACHED_BYTES: usize = 1 << 20;

/** The arcs of the last call. Those of consecutive nodes make one range. */
const ranges = memory.data((CHUNK_NODES + 1) * offsetof<Range>(), 64) + offsetof<Range>();
let rangesEnd: usize;
/** The address that a range's `place` counts from. */
let rangeOrigin: usize;
const touched = memory.data(4, 4);

/** Fills `neighbourStarts` and `neighbourEnds`. */
export function findNeighbours(nodes: usize, count: u32, isIncoming: bool): void {
  const offsets = isIncoming ? inOffsets : outOffsets;
  const isShared = fetchedNeighbours !== 0;
  const origin = isShared ? fetchedNeighbours : isIncoming ? inNeighbours : outNeighbours;
  let range = changetype<Range>(ranges - offsetof<Range>());
  let arc = u32.MAX_VALUE;
  let place: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const row = offsets + 4 * get(nodes, index);
    const first = load<u32>(row);
    if (first !== arc) {
      // A copy is quick only if both sides are aligned alike.
      place = isShared ? place + ((place ^ first) & 1) : first;
      range = changetype<Range>(changetype<usize>(range) + offsetof<Range>());
      range.first = first;
      range.place = place;
    }
    arc = range.end = load<u32>(row, 4);
    set(neighbourStarts, index, u32(origin) + 4 * place);
    place += arc - first;
    set(neighbourEnds, index, u32(origin) + 4 * place);
  }
  rangesEnd = changetype<usize>(range) + offsetof<Range>();
  rangeOrigin = origin;
  if (isShared) copyRanges(isIncoming ? SharedArray.incoming : SharedArray.outgoing, ranges, rangesEnd, origin);
}

/** For the incoming arcs of the last call: how far each one's edge class lies from its neighbour. */
export function findEdgeClasses(): usize {
  if (fetchedNeighbours !== 0) copyRanges(SharedArray.edgeClasses, ranges, rangesEnd, edgeClasses);
  return edgeClasses - rangeOrigin;
}

/** Puts a list in place of the neighbours of the last call, for `touchNeighbours`. */
export function setNeighbours(first: usize, end: usize): void {
  const range = changetype<Range>(ranges);
  range.first = range.place = 0;
  range.end = u32(end - first) / 4;
  rangeOrigin = first;
  rangesEnd = ranges + offsetof<Range>();
}

// @inline
export function isCached(): bool {
  return nodeCount * sourcePlanes * planeBytes <= CACHED_BYTES;
}

/** Those of the last call, in the plane that starts at `plane`. */
export function touchNeighbours(plane: usize): void {
  for (let own = ranges; own < rangesEnd && !isCached(); own += offsetof<Range>()) {
    const range = changetype<Range>(own);
    const first = rangeOrigin + 4 * range.place;
    touch(plane, first, first + 4 * (range.end - range.first), 4, sourcePlanes * planeBytes);
  }
}

/**
 * Wasm has no prefetch. Loads that nothing waits for let the misses of a whole chunk overlap.
 * @param scale Turns the words from `first` to `end`, which are `step` bytes apart, into offsets in the plane.
 */
// @inline
export function touch(plane: usize, first: usize, end: usize, step: usize, scale: usize): void {
  // Planes that are not whole cache lines can end in the next one.
  const last = 64 % planeBytes === 0 ? 0 : planeBytes - 16;
  let seen: u32 = 0;
  if (last === 0) for (; first < end; first += step) seen |= load<u32>(plane + load<usize>(first) * scale);
  for (; first < end; first += step) {
    const own = plane + load<usize>(first) * scale;
    seen |= load<u32>(own) | load<u32>(own + last);
  }
  store<u32>(touched, seen);
}
