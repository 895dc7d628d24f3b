// Where many nodes are a source in no lane, as late in an outbreak, a bit for each node spares reading their planes.
// On a large network each such read waits for memory, and the bits stay in the cache.

import { get, set } from '../shared/words';
import { neighbourEnds, neighbourStarts, noLanes } from './chunk';
import { keptNeighbours, nodeCount, outOffsets, planeBytes, sourceBits, sourcePlanes, sources } from './globals';
import { isCached, setNeighbours } from './neighbours';

const SAMPLED_NODES: u32 = 512;
/** Of the arcs. If more come from sources, the filter costs more than it saves. */
const MOST_KEPT: f32 = 0.8;

export let isFiltered = false;

// @inline
function isSource(node: usize, stride: usize): bool {
  let lanes = noLanes();
  for (let at = sources + node * stride, end = at + stride; at < end; at += 16) lanes = v128.or(lanes, v128.load(at));
  return v128.any_true(lanes);
}

/** At the start of a step. It has no effect on the result. */
export function chooseFilter(isWanted: bool): void {
  const stride = sourcePlanes * planeBytes;
  isFiltered = isWanted && !isCached() && sampledShare(stride) < MOST_KEPT;
  for (let first: usize = 0; isFiltered && first < nodeCount; first += 32) {
    let bits: u32 = 0;
    for (let node = first; node < min(first + 32, nodeCount); node++) bits |= u32(isSource(node, stride)) << u32(node);
    set(sourceBits, first / 32, bits);
  }
}

/** The share of the arcs that start at a source, among evenly spaced nodes. */
function sampledShare(stride: usize): f32 {
  const spacing = max<usize>(1, nodeCount / SAMPLED_NODES);
  let all: u32 = 1;
  let kept: u32 = 0;
  for (let node = spacing / 2; node < nodeCount; node += spacing) {
    const degree = get(outOffsets, node + 1) - get(outOffsets, node);
    all += degree;
    kept += degree * u32(isSource(node, stride));
  }
  return f32(kept) / f32(all);
}

// @inline
export function sourceBit(node: u32): u32 {
  return (get(sourceBits, node >> 5) >> node) & 1;
}

/** Leaves only the sources among the neighbours that `findNeighbours` has found for `count` nodes. */
export function keepSources(count: u32): void {
  let out = keptNeighbours;
  for (let index: u32 = 0; index < count; index++) {
    let at: usize = get(neighbourStarts, index);
    set(neighbourStarts, index, u32(out));
    for (const end = get(neighbourEnds, index); at < end; at += 4) {
      const node = load<u32>(at);
      store<u32>(out, node);
      out += 4 * sourceBit(node);
    }
    set(neighbourEnds, index, u32(out));
  }
  setNeighbours(keptNeighbours, out);
}
