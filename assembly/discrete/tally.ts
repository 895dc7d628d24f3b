// Counts each flow by lane (a positional popcount), and on request by node and by group.

import { carry3, chunkNode, chunkSize, flowRows, MAX_FLOWS, noLanes, ROW, sum3, time } from './chunk';
import {
  everPlanes,
  flowCount,
  groupCount,
  MAX_VECTORS,
  moveAt,
  moveCount,
  nodeGroups,
  nodeTallies,
  planeBytes,
  vectors,
} from './layout';

/** Flows are added up this many nodes at a time, so their rows are zero up to a multiple of it. */
export const TALLY_NODES: usize = 16;
const COUNTER_BYTES: usize = 32 * 16;
/** Bit-sliced counters by [flow][vector]. */
const counters = memory.data(i32(MAX_FLOWS * MAX_VECTORS * COUNTER_BYTES), 64);

/** Adds two vectors into a plane of a counter, and returns the carry. */
// @inline
function addPair(plane: usize, a: v128, b: v128): v128 {
  const total = v128.load(plane);
  v128.store(plane, sum3(a, b, total));
  return carry3(a, b, total);
}

// @inline
function addFour(counter: usize, at: usize, stride: usize): v128 {
  const first = addPair(counter, v128.load(at), v128.load(at + stride));
  return addPair(counter + 16, first, addPair(counter, v128.load(at + 2 * stride), v128.load(at + 3 * stride)));
}

// @inline
function addEight(counter: usize, at: usize, stride: usize): v128 {
  const first = addFour(counter, at, stride);
  return addPair(counter + 32, first, addFour(counter, at + 4 * stride, stride));
}

export function tallyChunk(): void {
  const stride = planeBytes;
  for (let flow: usize = 0; flow < flowCount; flow++) {
    for (let vector: usize = 0; vector < vectors; vector++) {
      const counter = counters + (flow * vectors + vector) * COUNTER_BYTES;
      for (let node: usize = 0; node < chunkSize; node += TALLY_NODES) {
        const at = flowRows + flow * ROW + node * stride + vector * 16;
        const first = addEight(counter, at, stride);
        let carry = addPair(counter + 48, first, addEight(counter, at + 8 * stride, stride));
        // Testing only every eighth plane makes the branch predictable.
        for (let plane = counter + 64; v128.any_true(carry); ) {
          for (const end = plane + 128; plane < end; plane += 16) {
            const total = v128.load(plane);
            v128.store(plane, v128.xor(total, carry));
            carry = v128.and(total, carry);
          }
        }
      }
    }
  }
}

/** Writes the counters out by [flow][lane], and clears them. No count exceeds `visited`. */
export function flushTallies(out: usize, visited: usize): void {
  const planesEnd = (32 - clz(visited)) * 16;
  for (let index: usize = 0; index < flowCount * vectors; index++, out += 512) {
    const counter = counters + index * COUNTER_BYTES;
    for (let bit = 0; bit < 32; bit++) {
      let counts = noLanes();
      for (let plane = planesEnd; plane > 0; plane -= 16) {
        const ones = v128.and(i32x4.shr_u(v128.load(counter + plane - 16), bit), i32x4(1, 1, 1, 1));
        counts = v128.or(i32x4.add(counts, counts), ones);
      }
      v128.store32_lane(out + bit * 4, counts, 0, 0);
      v128.store32_lane(out + bit * 4, counts, 1, 128);
      v128.store32_lane(out + bit * 4, counts, 2, 256);
      v128.store32_lane(out + bit * 4, counts, 3, 384);
    }
    memory.fill(counter, 0, planesEnd);
  }
}

/** Sums flows over lanes, into the node tallies and into `groupFlows`, which is by [flow][group]. */
export function tallyNodes(groupFlows: usize): void {
  for (let flow: usize = 0; flow < flowCount; flow++) {
    const infects = flow < moveCount && moveAt(flow).infects !== 0;
    const isFirst = everPlanes > 0 ? flow === moveCount : infects;
    for (let index: usize = 0; index < chunkSize; index++) {
      const lanes = flowRows + flow * ROW + index * planeBytes;
      let count: u32 = 0;
      for (let at: usize = 0; at < planeBytes; at += 8) count += u32(popcnt(load<u64>(lanes + at)));
      const node = chunkNode(index);
      if (groupCount > 0) addTo(groupFlows + (flow * groupCount + load<usize>(nodeGroups + node * 4)) * 4, count);
      if (nodeTallies === 0) continue;
      const tallies = nodeTallies + node * 16;
      if (infects) addTo(tallies, count);
      if (!isFirst) continue;
      addTo(tallies + 4, count);
      store<u64>(tallies, load<u64>(tallies, 8) + u64(count) * u64(time + 1), 8);
    }
  }
}

// @inline
function addTo(at: usize, count: u32): void {
  store<u32>(at, load<u32>(at) + count);
}

let followedLane: usize;
let followedMoves: usize;
let followedCount: usize;

export function followLane(lane: usize, list: usize): void {
  followedLane = lane;
  followedMoves = list;
}

/** The number of moves listed since the last call. */
export function followedMoveCount(): usize {
  const count = followedCount;
  followedCount = 0;
  return count;
}

export function listFollowedMoves(): void {
  if (followedMoves === 0) return;
  for (let index: usize = 0; index < chunkSize; index++) {
    for (let move: usize = 0; move < moveCount; move++) {
      const lanes = load<u8>(flowRows + move * ROW + index * planeBytes + (followedLane >> 3));
      if (((lanes >> u8(followedLane & 7)) & 1) === 0) continue;
      store<usize>(followedMoves + followedCount * 8, chunkNode(index));
      store<usize>(followedMoves + followedCount++ * 8, move, 4);
    }
  }
}
