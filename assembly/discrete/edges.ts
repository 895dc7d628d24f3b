// Trials on single edges, for weights and for the proportional rule. It mirrors shaders/discrete/edges.wgsl.

import { threefry } from '../shared/threefry';
import {
  addLanes,
  EDGE_SCHEDULE,
  itemNode,
  itemSchedule,
  itemTable,
  itemWords,
  noLanes,
  restlessRow,
  rowEnd,
  time,
} from './chunk';
import { edgeClasses, inNeighbours, inOffsets, planeBytes, sourcePlanes, sources, tableData } from './layout';

/** Edges that share one xoshiro128++ stream, which gives each its first eight digits. */
const STREAM_EDGES: usize = 8;
const STREAM_DIGITS = 8;
const random = memory.data(64, 64);

// @inline
function rotate(word: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(word, bits), i32x4.shr_u(word, 32 - bits));
}

function drawBlock(item: usize, arc: usize, move: usize, block: u32): void {
  const purpose = i32x4.splat((u32(move) << 8) | block);
  threefry(
    random,
    itemSchedule(item) + EDGE_SCHEDULE,
    i32x4.splat(i32(arc)),
    i32x4.splat(time),
    itemWords(item),
    purpose,
  );
}

/** The lanes of `tied`, whose first eight digits equal the threshold's, that fall below it. */
function breakTies(item: usize, arc: usize, move: usize, threshold: usize, tied: v128): v128 {
  let below = noLanes();
  for (let block: u32 = STREAM_DIGITS / 4; block < 16 && v128.any_true(tied); block++) {
    drawBlock(item, arc, move, block);
    let digits = i32x4.splat(load<u32>(threshold + (block >> 3) * 4) << ((block & 7) * 4));
    for (let at: usize = 0; at < 64; at += 16) {
      const digit = i32x4.shr_s(digits, 31);
      const differs = v128.and(tied, v128.xor(digit, v128.load(random + at)));
      below = v128.or(below, v128.and(differs, digit));
      tied = v128.xor(tied, differs);
      digits = i32x4.add(digits, digits);
    }
  }
  return below;
}

/** Keeps in the row `candidates` the lanes that an edge from a source reaches, or with `picking`, that pick one. */
export function keepReached(move: usize, source: usize, candidates: usize, picking: bool): void {
  for (let item: usize = 0; item < rowEnd; item += 16) {
    const lanes = v128.load(candidates + item);
    if (!v128.any_true(lanes)) continue;
    const plane = sources + source * planeBytes + (item % planeBytes);
    v128.store(candidates + item, reach(item, move, plane, lanes, picking));
  }
}

function reach(item: usize, move: usize, plane: usize, lanes: v128, picking: bool): v128 {
  const first = load<usize>(inOffsets + itemNode(item) * 4);
  const end = load<usize>(inOffsets + itemNode(item) * 4, 4);
  const thresholds = tableData(itemTable(item), move);
  const stride = sourcePlanes * planeBytes;
  let reached = noLanes();
  let exposed = reached;
  let s0 = reached;
  let s1 = reached;
  let s2 = reached;
  let s3 = reached;
  // The stream is at the digits of this arc, and serves up to `streamEnd`.
  let streamArc = first;
  let streamEnd = first;
  for (let arc = first; arc < end; arc++) {
    const threshold = thresholds + load<usize>(edgeClasses + arc * 4) * 8;
    if (load<u64>(threshold) === 0) continue;
    const fromSource = v128.and(lanes, v128.load(plane + load<usize>(inNeighbours + arc * 4) * stride));
    exposed = v128.or(exposed, fromSource);
    // Only lanes whose outcome the trial would change need it.
    const changeable = picking ? v128.xor(fromSource, reached) : v128.andnot(fromSource, reached);
    if (!v128.any_true(changeable)) continue;
    if (arc >= streamEnd) {
      streamArc = arc - ((arc - first) % STREAM_EDGES);
      streamEnd = streamArc + STREAM_EDGES;
      drawBlock(item, streamArc, move, 0);
      s0 = v128.load(random, 0);
      s1 = v128.load(random, 16);
      s2 = v128.load(random, 32);
      s3 = v128.load(random, 48);
    }
    let below: v128;
    let tied: v128;
    do {
      below = noLanes();
      tied = changeable;
      let digits = v128.load32_splat(threshold);
      for (let round = 0; round < STREAM_DIGITS; round++) {
        const word = i32x4.add(rotate(i32x4.add(s0, s3), 7), s0);
        const shifted = i32x4.shl(s1, 9);
        s2 = v128.xor(s2, s0);
        s3 = v128.xor(s3, s1);
        s1 = v128.xor(s1, s2);
        s0 = v128.xor(s0, s3);
        s2 = v128.xor(s2, shifted);
        s3 = rotate(s3, 11);
        const digit = i32x4.shr_s(digits, 31);
        const differs = v128.and(tied, v128.xor(digit, word));
        below = v128.or(below, v128.and(differs, digit));
        tied = v128.xor(tied, differs);
        digits = i32x4.add(digits, digits);
      }
    } while (streamArc++ < arc);
    reached = v128.xor(reached, below);
    if (v128.any_true(tied)) reached = v128.xor(reached, breakTies(item, arc, move, threshold, tied));
  }
  addLanes(restlessRow + item, exposed);
  return reached;
}
