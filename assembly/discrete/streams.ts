// Threefry starts a xoshiro128++ stream for each set of trials, and each digit takes four words of it.
// Streams advance four at a time, one in each SIMD lane, so data is transposed on the way in and out.

import { expandKeys, SCHEDULE_BYTES, threefry } from '../shared/threefry';
import { rotate, scrambled } from '../shared/xoshiro';
import { time } from './chunk';

const schedule = memory.data(i32(SCHEDULE_BYTES), 64);
const origins = memory.data(64, 64);

/** Stores the columns of the rows a to d at the four addresses. */
// @inline
export function transpose(a: v128, b: v128, c: v128, d: v128, to0: usize, to1: usize, to2: usize, to3: usize): void {
  const lowAb = i32x4.shuffle(a, b, 0, 4, 1, 5);
  const lowCd = i32x4.shuffle(c, d, 0, 4, 1, 5);
  const highAb = i32x4.shuffle(a, b, 2, 6, 3, 7);
  const highCd = i32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to0, i64x2.shuffle(lowAb, lowCd, 0, 2));
  v128.store(to1, i64x2.shuffle(lowAb, lowCd, 1, 3));
  v128.store(to2, i64x2.shuffle(highAb, highCd, 0, 2));
  v128.store(to3, i64x2.shuffle(highAb, highCd, 1, 3));
}

// @inline
export function transposeTo(out: usize, a: v128, b: v128, c: v128, d: v128): void {
  transpose(a, b, c, d, out, out + 16, out + 32, out + 48);
}

/**
 * Stores at `state` the four words of four streams.
 * Each of a to d is a stream's origin: its node or arc, the number of its vector, and its seed.
 */
// @inline
export function startStreams(state: usize, purpose: u32, trial: u32, a: v128, b: v128, c: v128, d: v128): void {
  transposeTo(origins, a, b, c, d);
  expandKeys(schedule, v128.load(origins, 32), v128.load(origins, 48), i32x4.splat(purpose), i32x4.splat(0));
  threefry(state, schedule, v128.load(origins), i32x4.splat(time), v128.load(origins, 16), i32x4.splat(trial));
}

/** Stores the next 16 words of four streams at `out`: four digits. */
// @inline
export function nextDigits(state: usize, out: usize): void {
  let s0 = v128.load(state, 0);
  let s1 = v128.load(state, 16);
  let s2 = v128.load(state, 32);
  let s3 = v128.load(state, 48);
  for (const end = out + 256; out < end; out += 16) {
    v128.store(out, scrambled(s0, s3));
    const third = v128.xor(s2, s0);
    const fourth = v128.xor(s3, s1);
    s0 = v128.xor(s0, fourth);
    s2 = v128.xor(third, i32x4.shl(s1, 9));
    s1 = v128.xor(s1, third);
    s3 = rotate(fourth, 11);
  }
  v128.store(state, s0, 0);
  v128.store(state, s1, 16);
  v128.store(state, s2, 32);
  v128.store(state, s3, 48);
}
