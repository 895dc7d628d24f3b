// The draws of cases.ts in continuous time, for four cases at once and with no branch on chance. Cases advance in
// rounds of one attempt each. An exact delay is slow to come, so a lower bound on it says whether a stay may have
// another attempt, and the delays of all those attempts are drawn afterwards.

import { Exit, LOG_BITS, Settings, STAY_UNIT } from '../../../src/engines/events/layout';
import { compaction, fillCompactions } from '../../shared/compaction';
import { rotate, scrambled } from '../../shared/xoshiro';
import { pick } from '../draws';
import { get, setting, table } from '../fields';
import { run } from '../run';
import { ATTEMPT_BYTES, Attempt, keepAttempts, reserveAttempts } from './attempt-buffer';
import { CASES, COLUMN, END_ARCS, FIRST_WORDS, NEXT_ARCS, STREAMS, startStreams } from './case-columns';
import { drawCase, drawLength, exit, hasExponentialStays, logWait, longestByRow } from './cases';
import { DRAW_BYTES, drawExponentials, exponentialAt, LOGS, WORDS } from './exponentials';

/** For each case: when its stay starts, which is an input and then follows its attempts, and when it ends. */
export const TIMES = memory.data(i32(2 * COLUMN), 64);
export const ENDS = memory.data(i32(2 * COLUMN), 64);
/** The cases that go on move to the front of these columns, and of their streams: their offsets in the others. */
const PLACES = memory.data(i32(COLUMN), 64);
/** The log of the mean delay between its attempts, and at least what is left of its stay, in `UNITS` of that mean. */
const LOG_MEANS = memory.data(i32(COLUMN), 64);
const UNITS_LEFT = memory.data(i32(COLUMN), 64);
/** For each attempt whose delay is yet to be drawn: the offset of its case, and the word that picks its arc. */
const OWNERS = memory.data(i32(DRAW_BYTES + 64), 64);
const ARC_WORDS = memory.data(i32(DRAW_BYTES + 64), 64);

/** Of a delay and of its mean: more than the error of the tables, and than rounding to a tick. */
const SLACK = 2e-3;
/** A delay is −ln(1 − u) means. The leading bits of a float give −log2(1 − u), with this many after the point. */
const UNIT_BITS = 8;
const UNITS = f64(1 << UNIT_BITS) / Math.LN2;
/** In units. Between powers of two those bits are up to 22.1 too many, rounding adds 1, and the slack 0.8. */
const MARGIN = 24;
const MOST_UNITS = f64(1 << 30);

/** In a tick of a stay, for each arc. */
let unitRate: f64 = 0;
let drawsEnd: usize = 0;

export function resetExactDraws(): void {
  fillCompactions();
  unitRate = 2 ** (-f64(logWait) / f64(1 << LOG_BITS)) * UNITS * (1 + SLACK);
}

/** Adds the attempts of the first `count` cases, whose arcs have been filled in. */
export function drawExactly(count: u32): void {
  let end: usize = 4 * count;
  startStreams(count, run.slot);
  drawEnds(end);
  openCases(end);
  drawsEnd = 0;
  while (end > 0) {
    if (drawsEnd + end > DRAW_BYTES) drawAttempts();
    end = drawRound(end);
  }
  drawAttempts();
}

function drawEnds(end: usize): void {
  if (!hasExponentialStays()) {
    for (let at: usize = 0; at < end; at += 4) setLength(at, drawLength(load<u32>(at, FIRST_WORDS)));
    return;
  }
  const logMeans = i32x4.splat(get<i32>(exit, Exit.value));
  for (let at: usize = 0; at < end; at += 16) {
    v128.store(at, v128.load(at, FIRST_WORDS), WORDS);
    v128.store(at, logMeans, LOGS);
  }
  drawExponentials(end);
  for (let at: usize = 0; at < end; at += 4) setLength(at, exponentialAt(at));
}

// @inline
function setLength(at: usize, length: u64): void {
  store<u64>(2 * at, load<u64>(2 * at, TIMES) + length, ENDS);
}

/** A case whose stay is too long to draw by row, or to count in units, is drawn at once. */
function openCases(end: usize): void {
  for (let at: usize = 0; at < end; at += 4) {
    const start = load<u64>(2 * at, TIMES);
    const length = load<u64>(2 * at, ENDS) - start;
    const degree = load<u32>(at, END_ARCS) - load<u32>(at, NEXT_ARCS);
    const units = f64(i64(length)) * f64(degree) * unitRate;
    const isByRow = length <= longestByRow && units < MOST_UNITS && degree > 0;
    store<usize>(at, at, PLACES);
    store<i32>(at, logWait - i32(table(setting(Settings.logDegreesAt) + degree)), LOG_MEANS);
    store<i32>(at, isByRow ? i32(units) : -i32(MOST_UNITS), UNITS_LEFT);
    if (!isByRow) drawCase(load<u32>(at, CASES), STAY_UNIT, start, load<u32>(at, NEXT_ARCS), degree);
  }
}

/** One more attempt of each case that may have one. Returns the end of those. */
function drawRound(end: usize): usize {
  v128.store(end, i32x4.splat(-i32(MOST_UNITS)), UNITS_LEFT);
  const out = drawsEnd;
  let kept: usize = 0;
  for (let at: usize = 0; at < end; at += 16) {
    let s0 = v128.load(at, STREAMS);
    let s3 = v128.load(at, STREAMS + 3 * COLUMN);
    const words = scrambled(s0, s3);
    const left = i32x4.sub(v128.load(at, UNITS_LEFT), leastUnits(words));
    const made = i32x4.bitmask(left) ^ 15;
    const order = compaction(made);
    v128.store(kept, v128.swizzle(left, order), UNITS_LEFT);
    v128.store(out + kept, v128.swizzle(words, order), WORDS);
    const places = v128.swizzle(v128.load(at, PLACES), order);
    v128.store(kept, places, PLACES);
    v128.store(out + kept, places, OWNERS);
    const logMeans = v128.swizzle(v128.load(at, LOG_MEANS), order);
    v128.store(kept, logMeans, LOG_MEANS);
    v128.store(out + kept, logMeans, LOGS);
    // Two steps of xoshiro128++.
    s0 = v128.swizzle(s0, order);
    let s1 = v128.swizzle(v128.load(at, STREAMS + COLUMN), order);
    let s2 = v128.xor(v128.swizzle(v128.load(at, STREAMS + 2 * COLUMN), order), s0);
    s3 = v128.xor(v128.swizzle(s3, order), s1);
    s0 = v128.xor(s0, s3);
    const shifted = i32x4.shl(s1, 9);
    s1 = v128.xor(s1, s2);
    s3 = rotate(s3, 11);
    v128.store(out + kept, scrambled(s0, s3), ARC_WORDS);
    s2 = v128.xor(v128.xor(s2, shifted), s0);
    s3 = v128.xor(s3, s1);
    v128.store(kept, v128.xor(s0, s3), STREAMS);
    v128.store(kept, v128.xor(s1, s2), STREAMS + COLUMN);
    v128.store(kept, v128.xor(s2, i32x4.shl(s1, 9)), STREAMS + 2 * COLUMN);
    v128.store(kept, rotate(s3, 11), STREAMS + 3 * COLUMN);
    kept += 4 * popcnt(made);
  }
  drawsEnd = out + kept;
  return kept;
}

/** Less than the delays that these words draw. */
// @inline
function leastUnits(words: v128): v128 {
  const tails = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(1 << 24), i32x4.shr_u(words, 8)));
  return i32x4.sub(i32x4.splat(((127 + 24) << UNIT_BITS) - MARGIN), i32x4.shr_u(tails, 23 - UNIT_BITS));
}

/** A case's attempts are in order, so each delay adds to the last. Those past its stay are dropped. */
function drawAttempts(): void {
  const end = drawsEnd;
  drawExponentials(end);
  let out = reserveAttempts(u32(end / 4));
  for (let at: usize = 0; at < end; at += 4) {
    const owner = load<usize>(at, OWNERS);
    const stayEnd = load<u64>(2 * owner, ENDS);
    const time = min(load<u64>(2 * owner, TIMES) + exponentialAt(at), stayEnd);
    store<u64>(2 * owner, time, TIMES);
    const firstArc = load<u32>(owner, NEXT_ARCS);
    changetype<Attempt>(out).time = time;
    changetype<Attempt>(out).target = firstArc + pick(load<u32>(at, ARC_WORDS), load<u32>(owner, END_ARCS) - firstArc);
    out += ATTEMPT_BYTES * usize(time < stayEnd);
  }
  keepAttempts(out);
  drawsEnd = 0;
}
