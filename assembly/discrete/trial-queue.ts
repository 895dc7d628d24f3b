// A queue of trials that have few lanes each, with a trial in each SIMD lane. A small probability starts with zeros,
// where a lane can only fail. Those digits take few instructions, and most trials have no lane left after them.

import { compaction } from '../shared/compaction';
import { rotate, scrambled } from '../shared/xoshiro';
import { noLanes } from './chunk';
import { startStreams, transpose } from './streams';

export const MOST_TRIALS: u32 = 256;
/** A column has a word for each trial. */
export const COLUMN: usize = 4 * MOST_TRIALS + 64;

/** The inputs: each trial's node or arc, and a vector of its lanes. */
export const subjects = memory.data(i32(COLUMN), 64);
export const trying = memory.data(i32(4 * COLUMN), 64);
/** Of the trials that remain: their offsets in `subjects`, and a column for each word of their streams and lanes. */
export const places = memory.data(i32(COLUMN), 64);
export const streams = memory.data(i32(4 * COLUMN), 64);
export const undecided = memory.data(i32(4 * COLUMN), 64);

/** Starts the trials in the first `end` bytes of `subjects`. */
export function startTrials(end: usize, vector: usize, purpose: u32, trial: u32): void {
  startStreams(streams, subjects, end, vector, purpose, trial, COLUMN);
  let own = i32x4(0, 4, 8, 12);
  for (let at: usize = 0; at < end; at += 16, own = i32x4.add(own, i32x4.splat(16))) {
    const from = trying + 4 * at;
    const to = undecided + at;
    const a = v128.load(from);
    transpose(
      a,
      v128.load(from, 16),
      v128.load(from, 32),
      v128.load(from, 48),
      to,
      to + COLUMN,
      to + 2 * COLUMN,
      to + 3 * COLUMN,
    );
    v128.store(at, own, places);
  }
  pad(end);
}

/** The last four are filled up with trials that have no lane. */
// @inline
function pad(end: usize): void {
  v128.store(end, noLanes(), places);
  storeFour(undecided + end, noLanes(), noLanes(), noLanes(), noLanes(), noLanes());
}

/** Keeps, in their order, the trials with a lane whose next random digits are all 0. Returns their end. */
export function keepZeros(end: usize, digits: u32): usize {
  let kept: usize = 0;
  for (let at: usize = 0; at < end; at += 16) {
    let s0 = v128.load(at, streams);
    let s1 = v128.load(at, streams + COLUMN);
    let s2 = v128.load(at, streams + 2 * COLUMN);
    let s3 = v128.load(at, streams + 3 * COLUMN);
    let u0 = v128.load(at, undecided);
    let u1 = v128.load(at, undecided + COLUMN);
    let u2 = v128.load(at, undecided + 2 * COLUMN);
    let u3 = v128.load(at, undecided + 3 * COLUMN);
    for (let left = 4 * digits; left > 0; left--) {
      // The words of the lanes take turns.
      const lanes = v128.andnot(u0, scrambled(s0, s3));
      u0 = u1;
      u1 = u2;
      u2 = u3;
      u3 = lanes;
      const third = v128.xor(s2, s0);
      const fourth = v128.xor(s3, s1);
      s0 = v128.xor(s0, fourth);
      s2 = v128.xor(third, i32x4.shl(s1, 9));
      s1 = v128.xor(s1, third);
      s3 = rotate(fourth, 11);
    }
    const remain = i32x4.bitmask(i32x4.ne(v128.or(v128.or(u0, u1), v128.or(u2, u3)), noLanes()));
    const order = compaction(remain);
    storeFour(undecided + kept, u0, u1, u2, u3, order);
    storeFour(streams + kept, s0, s1, s2, s3, order);
    v128.store(kept, v128.swizzle(v128.load(at, places), order), places);
    kept += 4 * popcnt(remain);
  }
  pad(kept);
  return kept;
}

// @inline
function storeFour(at: usize, a: v128, b: v128, c: v128, d: v128, order: v128): void {
  v128.store(at, v128.swizzle(a, order));
  v128.store(at, v128.swizzle(b, order), COLUMN);
  v128.store(at, v128.swizzle(c, order), 2 * COLUMN);
  v128.store(at, v128.swizzle(d, order), 3 * COLUMN);
}
