// The draws of cases.ts in continuous time, for many cases at once. Whether a stay has another attempt is a branch on
// chance, and an exact delay is slow to come. So a lower bound on the delay, from a small table, ends most stays.

import { LOG_BITS, Settings, STAY_UNIT } from '../../../src/engines/events/layout';
import { exponential, pick } from '../draws';
import { setting, table } from '../fields';
import { run } from '../run';
import {
  ATTEMPT_BYTES,
  Attempt,
  attemptAt,
  attemptBytes,
  attemptsEnd,
  growAttempts,
  keepAttempts,
} from './attempt-buffer';
import { CASES, COLUMN, END_ARCS, FIRST_WORDS, NEXT_ARCS, STREAMS, startStreams } from './case-columns';
import { drawCase, drawLength, logWait, longestByRow } from './cases';

/** For each case: when its stay starts, which is an input, and how long it lasts. */
export const STARTS = memory.data(i32(2 * COLUMN), 64);
export const LENGTHS = memory.data(i32(2 * COLUMN), 64);

const BOUND_BITS: u32 = 9;
/** Of a delay and of its mean: more than the error of the tables, and than rounding to a tick. */
const SLACK = 1e-3;
/** For each start of a word, less than the delay of every such word, in means. */
const LEAST_DELAYS = memory.data(8 << BOUND_BITS, 64);
/** Attempts on an arc in a tick. */
let rate: f64 = 0;

export function resetExactDraws(): void {
  for (let cell: u32 = 0; rate === 0 && cell < 1 << BOUND_BITS; cell++)
    store<f64>(8 * cell, -Math.log1p(-f64(cell) / f64(1 << BOUND_BITS)) * (1 - SLACK) - SLACK, LEAST_DELAYS);
  rate = 2 ** (-f64(logWait) / f64(1 << LOG_BITS));
}

/** Adds the attempts of the first `count` cases, whose arcs have been filled in. */
export function drawExactly(count: u32): void {
  const end: usize = 4 * count;
  startStreams(count, run.slot);
  for (let at: usize = 0; at < end; at += 4) store<u64>(2 * at, drawLength(load<u32>(at, FIRST_WORDS)), LENGTHS);
  for (let at = drawByRow(0, end); at < end; at = drawByRow(at, end)) {
    if (load<u64>(2 * at, LENGTHS) <= longestByRow) {
      growAttempts();
      continue;
    }
    const firstArc = load<u32>(at, NEXT_ARCS);
    drawCase(load<u32>(at, CASES), STAY_UNIT, load<u64>(2 * at, STARTS), firstArc, load<u32>(at, END_ARCS) - firstArc);
    at += 4;
  }
}

/** Stops at a case whose stay is too long to draw by row, or whose attempts find no room. */
function drawByRow(at: usize, end: usize): usize {
  for (; at < end; at += 4) {
    const length = load<u64>(2 * at, LENGTHS);
    if (length > longestByRow) break;
    const degree = load<u32>(at, END_ARCS) - load<u32>(at, NEXT_ARCS);
    if (degree === 0) continue;
    let s0 = load<u32>(at, STREAMS);
    let s1 = load<u32>(at, STREAMS + COLUMN);
    let s2 = load<u32>(at, STREAMS + 2 * COLUMN);
    let s3 = load<u32>(at, STREAMS + 3 * COLUMN);
    let gapsLeft = f64(i64(length)) * f64(degree) * rate;
    let out = changetype<usize>(attemptAt(attemptBytes));
    for (let delay: u64 = 0; ; out += ATTEMPT_BYTES) {
      const word = rotl<u32>(s0 + s3, 7) + s0;
      gapsLeft -= load<f64>(8 * (word >> (32 - BOUND_BITS)), LEAST_DELAYS);
      if (gapsLeft < 0) break;
      if (out === attemptsEnd()) return at;
      // Two steps of xoshiro128++.
      s2 ^= s0;
      s3 ^= s1;
      s0 ^= s3;
      let shifted = s1 << 9;
      s1 ^= s2;
      s3 = rotl<u32>(s3, 11);
      changetype<Attempt>(out).target = load<u32>(at, NEXT_ARCS) + pick(rotl<u32>(s0 + s3, 7) + s0, degree);
      s2 ^= shifted ^ s0;
      s3 ^= s1;
      s0 ^= s3;
      shifted = s1 << 9;
      s1 ^= s2;
      s2 ^= shifted;
      s3 = rotl<u32>(s3, 11);
      delay += exponential(word, logWait - i32(table(setting(Settings.logDegreesAt) + degree)));
      if (delay >= load<u64>(2 * at, LENGTHS)) break;
      changetype<Attempt>(out).time = load<u64>(2 * at, STARTS) + delay;
    }
    keepAttempts(out);
  }
  return at;
}
