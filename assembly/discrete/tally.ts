// A positional popcount: counts each flow by lane, with a Harley–Seal tree of carry-save adders.

import { CHUNK_NODES, Row } from '../../src/engines/discrete/cpu/layout';
import { LANES, THREAD_VECTORS } from '../../src/engines/discrete/layout';
import { carry3, flowRows, noLanes, ROW, rowEnd, sum3 } from './chunk';
import { flowCount, vectors } from './globals';

/** Flows are added up 16 items at a time. */
const BLOCK_BYTES: usize = 16 * 16;
const COUNTER_BYTES: usize = 32 * 16;
/** Bit-sliced counters by [flow][vector]. */
const counters = memory.data(i32((Row.COUNT - Row.flows) * THREAD_VECTORS * COUNTER_BYTES), 64);

/** The carries out of the two lowest planes, one for each four items. */
const fours = memory.data(4 * CHUNK_NODES, 64);

/** Adds two vectors into a plane of a counter, and returns the carry. */
// @inline
function addPair(plane: usize, a: v128, b: v128): v128 {
  const total = v128.load(plane);
  v128.store(plane, sum3(a, b, total));
  return carry3(a, b, total);
}

export function tallyChunk(vector: usize): void {
  for (let flow: usize = 0; flow < flowCount; flow++) {
    const row = flowRows + flow * ROW;
    let end = rowEnd;
    for (; end % BLOCK_BYTES !== 0; end += 16) v128.store(row + end, noLanes());
    tallyRow(row, row + end, counters + (flow * vectors + vector) * COUNTER_BYTES);
  }
}

/** A row is too short to carry out of `c7`. */
// @inline
function tallyRow(first: usize, end: usize, counter: usize): void {
  let ones = v128.load(counter);
  let twos = v128.load(counter, 16);
  for (let at = first, out = fours; at < end; at += 64, out += 16) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const early = carry3(a, b, ones);
    ones = sum3(a, b, ones);
    const late = carry3(c, d, ones);
    ones = sum3(c, d, ones);
    v128.store(out, carry3(early, late, twos));
    twos = sum3(early, late, twos);
  }
  v128.store(counter, ones);
  v128.store(counter, twos, 16);
  let c4 = noLanes();
  let c5 = c4;
  let c6 = c4;
  let c7 = c4;
  for (let at = fours; at < fours + (end - first) / 4; at += 64) {
    const early = addPair(counter + 32, v128.load(at), v128.load(at, 16));
    const carry4 = addPair(counter + 48, early, addPair(counter + 32, v128.load(at, 32), v128.load(at, 48)));
    const carry5 = v128.and(c4, carry4);
    const carry6 = v128.and(c5, carry5);
    c7 = v128.xor(c7, v128.and(c6, carry6));
    c6 = v128.xor(c6, carry6);
    c5 = v128.xor(c5, carry5);
    c4 = v128.xor(c4, carry4);
  }
  let carry = addPair(counter + 80, c5, addPair(counter + 64, c4, noLanes()));
  carry = addPair(counter + 112, c7, addPair(counter + 96, c6, carry));
  // Testing only every eighth plane makes the branch predictable.
  for (let plane = counter + 128; v128.any_true(carry); ) {
    for (const last = plane + 128; plane < last; plane += 16) {
      const total = v128.load(plane);
      v128.store(plane, v128.xor(total, carry));
      carry = v128.and(total, carry);
    }
  }
}

/** Writes the counters out by [flow][lane], and clears them. No count exceeds `visited`. */
export function flushTallies(out: usize, visited: usize): void {
  const planesEnd = (32 - clz(visited)) * 16;
  for (let index: usize = 0; index < flowCount * vectors; index++, out += LANES * 4) {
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
