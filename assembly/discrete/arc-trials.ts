// Draws a queue of trials on arcs, each with a probability of its own.

import { DIGITS } from '../../src/engines/discrete/layout';
import { rotate, scrambled } from '../shared/xoshiro';
import { addLanes, noLanes } from './chunk';
import { edgePurpose } from './globals';
import { transposeTo } from './streams';
import { COLUMN, keepZeros, places, startTrials, streams, trying, undecided } from './trial-queue';

/** Later zeros are left to the trials that remain. */
const MOST_ZEROS: u32 = 5;

/** The columns of the probabilities. */
export const highWords = memory.data(i32(COLUMN), 64);
export const lowWords = memory.data(i32(COLUMN), 64);
/** For four trials, a vector for each word of the lanes that have succeeded. */
const succeeded = memory.data(64, 64);

/** The offset in the queue of a trial that remains, and the lanes in which it has succeeded. */
// @inline
export function trialOf(at: usize): usize {
  return load<usize>(at, places);
}

// @inline
export function outcomeOf(at: usize): v128 {
  return v128.load(4 * at, trying);
}

/** Takes the first `end` bytes of the columns. Returns the end of the trials that may have succeeded, in their order. */
export function drawArcTrials(end: usize, vector: usize, transition: u32): usize {
  startTrials(end, vector, edgePurpose, transition);
  v128.store(end, noLanes(), highWords);
  let any = noLanes();
  for (let at: usize = 0; at < end; at += 16) any = v128.or(any, v128.load(at, highWords));
  const halves = i64x2.extract_lane(any, 0) | i64x2.extract_lane(any, 1);
  const zeros = min(clz(u32(halves) | u32(halves >> 32)), MOST_ZEROS);
  const kept = keepZeros(end, zeros);
  for (let at: usize = 0; at < kept; at += 16) drawFour(at, zeros);
  return kept;
}

/** A word of the probabilities of four trials that remain. */
// @inline
function gather(column: usize, at: usize): v128 {
  const first = v128.load32_lane(column + trialOf(at + 4), v128.load32_zero(column + trialOf(at)), 1);
  return v128.load32_lane(column + trialOf(at + 12), v128.load32_lane(column + trialOf(at + 8), first, 2), 3);
}

/** Leaves in `trying` the lanes that succeeded. */
// @inline
function drawFour(at: usize, first: u32): void {
  for (let word: usize = 0; word < 64; word += 16) v128.store(word, noLanes(), succeeded);
  let s0 = v128.load(at, streams);
  let s1 = v128.load(at, streams + COLUMN);
  let s2 = v128.load(at, streams + 2 * COLUMN);
  let s3 = v128.load(at, streams + 3 * COLUMN);
  let digits = i32x4.shl(gather(highWords, at), first);
  for (let place = first; place < u32(DIGITS); place++) {
    if (place === 32) digits = gather(lowWords, at);
    const digit = i32x4.shr_s(digits, 31);
    digits = i32x4.add(digits, digits);
    let left = noLanes();
    for (let word: usize = 0, own = at; word < 64; word += 16, own += COLUMN) {
      const random = scrambled(s0, s3);
      const third = v128.xor(s2, s0);
      const fourth = v128.xor(s3, s1);
      s0 = v128.xor(s0, fourth);
      s2 = v128.xor(third, i32x4.shl(s1, 9));
      s1 = v128.xor(s1, third);
      s3 = rotate(fourth, 11);
      const before = v128.load(own, undecided);
      const differs = v128.and(before, v128.xor(digit, random));
      addLanes(succeeded + word, v128.and(differs, digit));
      v128.store(own, v128.xor(before, differs), undecided);
      left = v128.or(left, v128.xor(before, differs));
    }
    if (!v128.any_true(left)) break;
  }
  transposeTo(
    trying + 4 * at,
    v128.load(succeeded),
    v128.load(succeeded, 16),
    v128.load(succeeded, 32),
    v128.load(succeeded, 48),
  );
}
