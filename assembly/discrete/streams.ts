// Threefry starts a xoshiro128++ stream for each set of trials, and each digit takes four words of it.
// Streams advance four at a time, one in each SIMD lane, so data is transposed on the way in and out.

import { Header } from '../../src/engines/discrete/layout';
import { expandKey, SCHEDULE_BYTES, threefry } from '../shared/threefry';
import { time } from './chunk';
import { ofVector } from './tables';

/** The key schedule, and then the rest of the counter. V8 would splat those words afresh for each block. */
const schedule = memory.data(i32(SCHEDULE_BYTES) + 48, 64);
const counter = schedule + SCHEDULE_BYTES;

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

/** The same, one after another. V8 folds constant offsets into the stores, but not sums of addresses. */
// @inline
export function transposeTo(out: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowAb = i32x4.shuffle(a, b, 0, 4, 1, 5);
  const lowCd = i32x4.shuffle(c, d, 0, 4, 1, 5);
  const highAb = i32x4.shuffle(a, b, 2, 6, 3, 7);
  const highCd = i32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(out, i64x2.shuffle(lowAb, lowCd, 0, 2));
  v128.store(out, i64x2.shuffle(lowAb, lowCd, 1, 3), 16);
  v128.store(out, i64x2.shuffle(highAb, highCd, 0, 2), 32);
  v128.store(out, i64x2.shuffle(highAb, highCd, 1, 3), 48);
}

/**
 * Starts a stream for each node or arc in the first `end` bytes of a list. Their four words go to columns that are
 * `column` bytes apart.
 */
export function startStreams(
  states: usize,
  list: usize,
  end: usize,
  vector: usize,
  purpose: u32,
  trial: u32,
  column: usize,
): void {
  expandKey(schedule, ofVector(vector, Header.seedLow), ofVector(vector, Header.seedHigh), purpose, 0);
  v128.store(counter, i32x4.splat(time));
  v128.store(counter, i32x4.splat(ofVector(vector, Header.number)), 16);
  v128.store(counter, i32x4.splat(trial), 32);
  for (end += list; list < end; list += 16, states += 16)
    threefry(
      states,
      schedule,
      v128.load(list),
      v128.load(counter),
      v128.load(counter, 16),
      v128.load(counter, 32),
      column,
    );
}
