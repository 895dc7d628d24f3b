// The draws of cases.ts in discrete time, for four cases at once and with no branch on chance. Only the step of an
// attempt matters, so its time is estimated in single precision, with a bound on the error. A time that is too near
// the end of a step is drawn exactly. Cases advance in rounds of one attempt each, and leave when their stay is over.

import { CpuBatch } from '../../../src/engines/events/cpu/layout';
import { Exit, ExitKind, LOG_BITS, NODE_PURPOSE, Settings } from '../../../src/engines/events/layout';
import { expandKey, SCHEDULE_BYTES, threefry } from '../../shared/threefry';
import { get, set } from '../../shared/words';
import { nextWords, rotate, scrambled } from '../../shared/xoshiro';
import { pick } from '../draws';
import { batch, get as field, setting } from '../fields';
import { run } from '../run';
import { STEP, stepOf } from '../steps';
import { ATTEMPT_BYTES, attemptAt, attemptBytes, clearAttempts, findTargets } from './attempt-buffer';
import { bucketAt } from './buckets';
import { drawCase, drawLength, exit, logWait, longestByRow } from './cases';

/** The most cases in a call, and the most attempts that wait to be put in their buckets. */
export const MAX_CASES: u32 = 768;
const MAX_ATTEMPTS: u32 = 2 * MAX_CASES;
const COLUMN: usize = 4 * MAX_CASES + 64;
/** A case that expects more attempts is drawn alone, which bounds the rounds. */
const MOST_EXPECTED: f32 = 96;
/**
 * The error of a time is at most a share of it, and for each attempt so far, another share and some mean gaps.
 * They allow four times over for the series, the tables and rounding.
 */
const RELATIVE_ERROR: f32 = 3e-5;
const ROUNDING_ERROR: f32 = 2.4e-7;
const GAP_ERROR: f32 = 1e-6;

/** Inputs, for each case: its node in a run, as `run << nodeBits | node`, and the number of its stay. */
export const CASES = memory.data(i32(COLUMN), 64);
export const STAYS = memory.data(i32(COLUMN), 64);
/** The output: the steps that each stay lasts. */
export const LENGTHS = memory.data(i32(COLUMN), 64);
const FIRST_ARCS = memory.data(i32(COLUMN), 64);
/** Node 0 of each case's run. */
const COPIES = memory.data(i32(COLUMN), 64);
const DEGREES = memory.data(i32(COLUMN), 64);
/** The cases to draw exactly: how many of their attempts are listed already, and their place, as in `Open.tag`. */
const ALONE = memory.data(i32(COLUMN), 64);

/** The columns of the cases whose stay is not over. After the stream's four words, times are in steps from now. */
enum Open {
  time = 4,
  meanGap,
  /** Its stay's length in the high half, and in the low its offset in the columns of all cases. */
  tag,
  COLUMNS,
}
const OPEN = memory.data(i32(Open.COLUMNS * COLUMN), 64);
/** For each attempt: the word that picks its arc; and its whole steps from now and its case, as in `Open.tag`. */
const PICKS = memory.data(4 * MAX_ATTEMPTS + 64, 64);
const TAGS = memory.data(4 * MAX_ATTEMPTS + 64, 64);

/** Within a round: each case's gap as a tail, then its attempt's tag; the word for its arc; and the lanes that go on. */
const GAPS = memory.data(i32(COLUMN), 64);
const WORDS = memory.data(i32(COLUMN), 64);
const KEPT = memory.data(i32(COLUMN), 64);
const SCHEDULE = memory.data(i32(SCHEDULE_BYTES), 64);
/** The streams of each four cases, as they start. */
const BLOCKS = memory.data(i32(4 * COLUMN), 64);
/** For each set of four lanes, the shuffle that moves them to the front. */
const COMPACTIONS = memory.data(256, 64);

/** V8 builds a constant vector afresh at each use, and loads one in a single instruction. */
enum Constant {
  rootOfHalf,
  mantissaBits,
  lowHalf,
  one,
  half,
  third,
  fifth,
  logTwo,
  wordBits,
  /** 2^23, which leaves a small whole number in the low bits of their sum. */
  shifter,
  meanWait,
  meanStay,
  longestByRow,
  mostExpected,
  /** Of the round in progress. */
  relativeError,
  gapError,
  COUNT,
}
const CONSTANTS = memory.data(16 * Constant.COUNT, 64);

let openCount: u32 = 0;
let aloneCount: u32 = 0;
let attemptCount: u32 = 0;
let firstSlot: u32 = 0;
let now: u32 = 0;

export function resetStepDraws(): void {
  expandKey(SCHEDULE, setting(Settings.key), setting(Settings.key + 1), NODE_PURPOSE, 0);
  for (let lanes: u32 = 0; lanes < 16; lanes++) {
    for (let left = lanes, at = 4 * lanes; left !== 0; left &= left - 1)
      set(COMPACTIONS, at++, 0x03020100 + 0x04040404 * ctz(left));
  }
  setConstant(Constant.rootOfHalf, f32(Math.SQRT1_2));
  setConstant(Constant.mantissaBits, reinterpret<f32>(0x7fffff));
  setConstant(Constant.lowHalf, reinterpret<f32>(0xffff));
  setConstant(Constant.one, 1);
  setConstant(Constant.half, 0.5);
  setConstant(Constant.third, 1.0 / 3);
  setConstant(Constant.fifth, 0.2);
  setConstant(Constant.logTwo, f32(Math.LN2));
  setConstant(Constant.wordBits, 32);
  setConstant(Constant.shifter, f32(1 << 23));
  setConstant(Constant.meanWait, stepsOfLog(logWait));
  setConstant(Constant.meanStay, stepsOfLog(field<i32>(exit, Exit.value)));
  setConstant(Constant.longestByRow, f32(longestByRow >> 32));
  setConstant(Constant.mostExpected, MOST_EXPECTED);
}

// @inline
function setConstant(name: Constant, value: f32): void {
  v128.store(CONSTANTS + 16 * name, f32x4.splat(value));
}

// @inline
function constant(name: Constant): v128 {
  return v128.load(CONSTANTS + 16 * name);
}

function stepsOfLog(log: i32): f32 {
  return f32(2 ** (f64(log) / f64(1 << LOG_BITS) - 32));
}

/** Draws the stays of `count` cases that begin at this step, and puts each attempt's target in the bucket of its step. */
export function drawCases(count: u32, step: u32, slot: u32): void {
  now = step;
  firstSlot = slot;
  readRows(count);
  setErrors(0);
  openStays(count);
  for (let round: u32 = 0; openCount > 0; round++) {
    if (attemptCount + openCount > MAX_ATTEMPTS) listEstimated();
    setErrors(round);
    drawRound(round);
  }
  listEstimated();
  for (let at: u32 = 0; at < aloneCount; at++) listExact(get(ALONE, at));
}

// @inline
function setErrors(round: u32): void {
  setConstant(Constant.relativeError, RELATIVE_ERROR + ROUNDING_ERROR * f32(round));
  setConstant(Constant.gapError, GAP_ERROR * f32(round + 1));
}

// @inline
function nodeMask(): u32 {
  return (1 << batch(CpuBatch.nodeBits)) - 1;
}

function readRows(count: u32): void {
  const offsets = batch(CpuBatch.offsets);
  const mask = nodeMask();
  for (let at: usize = 0; at < 4 * count; at += 4) {
    const row = offsets + 4 * (load<u32>(at, CASES) & mask);
    const firstArc = load<u32>(row);
    store<u32>(at, load<u32>(row, 4) - firstArc, DEGREES);
    store<u32>(at, firstArc, FIRST_ARCS);
  }
}

/** Starts each stream, and draws the stay's length. */
function openStays(count: u32): void {
  const size: usize = 4 * count;
  const nodeBits = batch(CpuBatch.nodeBits);
  const firstRun = i32x4.splat(batch(CpuBatch.firstRun) + firstSlot);
  const mask = i32x4.splat(nodeMask());
  for (let at: usize = 0; at < size; at += 16) {
    const cases = v128.load(at, CASES);
    v128.store(at, v128.andnot(cases, mask), COPIES);
    const runs = i32x4.add(i32x4.shr_u(cases, nodeBits), firstRun);
    threefry(BLOCKS + 4 * at, SCHEDULE, runs, v128.and(cases, mask), v128.load(at, STAYS), i32x4.splat(0));
    v128.store(at, nextWords(BLOCKS + 4 * at, 16), LENGTHS);
  }
  const isExponential = field<ExitKind>(exit, Exit.kind) === ExitKind.exponential;
  for (let at: usize = 0; at < size && !isExponential; at += 4)
    store<f32>(at, f32(u32(stepOf(drawLength(load<u32>(at, LENGTHS)) + STEP - 1) >> 32)), LENGTHS);
  v128.store(size, i32x4.splat(0), DEGREES);

  aloneCount = 0;
  let end: usize = 0;
  let offsets = i32x4(0, 4, 8, 12);
  for (let at: usize = 0; at < size; at += 16, offsets = i32x4.add(offsets, i32x4.splat(16))) {
    let steps = v128.load(at, LENGTHS);
    let isAlone = i32x4.splat(0);
    if (isExponential) {
      const time = f32x4.mul(exponentials(tails(steps)), constant(Constant.meanStay));
      const error = errorOf(time, constant(Constant.meanStay));
      steps = f32x4.ceil(f32x4.add(time, error));
      isAlone = f32x4.ne(steps, f32x4.ceil(f32x4.sub(time, error)));
    }
    const length = wholeNumbers(steps);
    v128.store(at, length, LENGTHS);
    const meanGap = f32x4.div(constant(Constant.meanWait), f32x4.convert_i32x4_s(v128.load(at, DEGREES)));
    const longest = f32x4.pmin(constant(Constant.longestByRow), f32x4.mul(meanGap, constant(Constant.mostExpected)));
    const alone = i32x4.bitmask(v128.or(isAlone, f32x4.gt(steps, longest)));
    for (let lanes = alone; lanes !== 0; lanes &= lanes - 1) {
      const own = u32(at) + 4 * ctz(lanes);
      if (own < size) set(ALONE, aloneCount++, own);
    }
    const open = i32x4.bitmask(i32x4.gt_s(v128.load(at, DEGREES), i32x4.splat(0))) & ~alone;
    const order = v128.load(16 * open, COMPACTIONS);
    keep(end, 0, v128.load(4 * at, BLOCKS), order);
    keep(end, 1, v128.load(4 * at, BLOCKS + 16), order);
    keep(end, 2, v128.load(4 * at, BLOCKS + 32), order);
    keep(end, 3, v128.load(4 * at, BLOCKS + 48), order);
    v128.store(at, i32x4.splat(0), OPEN + Open.time * COLUMN);
    keep(end, Open.meanGap, meanGap, order);
    keep(end, Open.tag, v128.or(i32x4.shl(length, 16), offsets), order);
    end += 4 * popcnt(open);
  }
  openCount = u32(end / 4);
}

/** One more attempt of each open case. The loops are short, so that the processor overlaps their turns. */
function drawRound(round: u32): void {
  const size: usize = 4 * openCount;
  // The lanes after the last case get a stay that is over.
  v128.store(size, constant(Constant.shifter), OPEN + Open.time * COLUMN);
  v128.store(size, constant(Constant.one), OPEN + Open.meanGap * COLUMN);
  for (let at: usize = 0; at < size; at += 16) {
    // Two steps of xoshiro128++.
    let a = v128.load(at, OPEN);
    const b = v128.load(at, OPEN + COLUMN);
    let d = v128.load(at, OPEN + 3 * COLUMN);
    let c = v128.xor(v128.load(at, OPEN + 2 * COLUMN), a);
    v128.store(at, tails(scrambled(a, d)), GAPS);
    a = v128.xor(a, v128.xor(b, d));
    d = rotate(v128.xor(b, d), 11);
    const second = v128.xor(b, c);
    c = v128.xor(v128.xor(c, i32x4.shl(b, 9)), a);
    v128.store(at, scrambled(a, d), WORDS);
    v128.store(at, v128.xor(a, v128.xor(second, d)), OPEN);
    v128.store(at, v128.xor(second, c), OPEN + COLUMN);
    v128.store(at, v128.xor(c, i32x4.shl(second, 9)), OPEN + 2 * COLUMN);
    v128.store(at, rotate(v128.xor(second, d), 11), OPEN + 3 * COLUMN);
  }
  for (let at: usize = 0; at < size; at += 16) {
    const gap = f32x4.mul(exponentials(v128.load(at, GAPS)), v128.load(at, OPEN + Open.meanGap * COLUMN));
    v128.store(at, f32x4.add(v128.load(at, OPEN + Open.time * COLUMN), gap), OPEN + Open.time * COLUMN);
  }
  for (let at: usize = 0; at < size; at += 16) {
    const tag = v128.load(at, OPEN + Open.tag * COLUMN);
    const time = v128.load(at, OPEN + Open.time * COLUMN);
    const error = errorOf(time, v128.load(at, OPEN + Open.meanGap * COLUMN));
    const step = f32x4.floor(f32x4.sub(time, error));
    const made = i32x4.bitmask(f32x4.lt(step, f32x4.convert_i32x4_s(i32x4.shr_u(tag, 16))));
    const unsure = i32x4.bitmask(f32x4.ne(step, f32x4.floor(f32x4.add(time, error)))) & made;
    const wholeSteps = i32x4.shl(f32x4.add(step, constant(Constant.shifter)), 16);
    v128.store(at, v128.or(wholeSteps, v128.and(tag, constant(Constant.lowHalf))), GAPS);
    store<u32>(at, made ^ unsure, KEPT);
    for (let lanes = unsure; lanes !== 0; lanes &= lanes - 1)
      set(ALONE, aloneCount++, (round << 16) | u32(load<u16>(at + 4 * ctz(lanes), GAPS)));
  }
  const out: usize = 4 * attemptCount;
  let end: usize = 0;
  for (let at: usize = 0; at < size; at += 16) {
    const order = v128.load(16 * load<u32>(at, KEPT), COMPACTIONS);
    v128.store(out + end, v128.swizzle(v128.load(at, GAPS), order), TAGS);
    v128.store(out + end, v128.swizzle(v128.load(at, WORDS), order), PICKS);
    v128.store(end, v128.swizzle(v128.load(at, OPEN), order), OPEN);
    v128.store(end, v128.swizzle(v128.load(at, OPEN + COLUMN), order), OPEN + COLUMN);
    v128.store(end, v128.swizzle(v128.load(at, OPEN + 2 * COLUMN), order), OPEN + 2 * COLUMN);
    v128.store(end, v128.swizzle(v128.load(at, OPEN + 3 * COLUMN), order), OPEN + 3 * COLUMN);
    v128.store(end, v128.swizzle(v128.load(at, OPEN + 4 * COLUMN), order), OPEN + 4 * COLUMN);
    v128.store(end, v128.swizzle(v128.load(at, OPEN + 5 * COLUMN), order), OPEN + 5 * COLUMN);
    v128.store(end, v128.swizzle(v128.load(at, OPEN + 6 * COLUMN), order), OPEN + 6 * COLUMN);
    end += 4 * popcnt(load<u32>(at, KEPT));
  }
  openCount = u32(end / 4);
  attemptCount += openCount;
}

function listExact(entry: u32): void {
  const at = entry & 0xffff;
  const own = load<u32>(at, CASES);
  run.slot = firstSlot + (own >> batch(CpuBatch.nodeBits));
  const end = drawCase(own & nodeMask(), load<u32>(at, STAYS), 0, load<u32>(at, FIRST_ARCS), load<u32>(at, DEGREES));
  store<u32>(at, u32(end >> 32), LENGTHS);
  findTargets();
  for (let next = (entry >> 16) * ATTEMPT_BYTES; next < attemptBytes; next += ATTEMPT_BYTES)
    bucketAt(now + 1 + u32(attemptAt(next).time >> 32)).add(load<u32>(at, COPIES) + attemptAt(next).target);
  clearAttempts();
}

/** The targets are read in a loop of their own, where the waits for memory overlap. */
function listEstimated(): void {
  const end: usize = 4 * attemptCount;
  const neighbours = batch(CpuBatch.neighbours);
  for (let at: usize = 0; at < end; at += 4) {
    const own = u32(load<u16>(at, TAGS));
    const arc = load<u32>(own, FIRST_ARCS) + pick(load<u32>(at, PICKS), load<u32>(own, DEGREES));
    store<u32>(at, load<u32>(own, COPIES) + get(neighbours, arc), PICKS);
  }
  const next = now + 1;
  for (let at: usize = 0; at < end; at += 4) bucketAt(next + u32(load<u16>(at, TAGS + 2))).add(load<u32>(at, PICKS));
  attemptCount = 0;
}

// @inline
function keep(to: usize, column: u32, values: v128, order: v128): void {
  v128.store(usize(u32(OPEN) + column * u32(COLUMN)) + to, v128.swizzle(values, order));
}

// @inline
function errorOf(time: v128, meanGap: v128): v128 {
  return f32x4.add(f32x4.mul(time, constant(Constant.relativeError)), f32x4.mul(meanGap, constant(Constant.gapError)));
}

// @inline
function wholeNumbers(floats: v128): v128 {
  return v128.and(f32x4.add(floats, constant(Constant.shifter)), constant(Constant.lowHalf));
}

/** 2^32 × (1 − u), for the middle u of each word's interval. */
// @inline
function tails(words: v128): v128 {
  return f32x4.add(f32x4.convert_i32x4_u(v128.not(words)), constant(Constant.half));
}

/** −ln(1 − u), by the series of the inverse hyperbolic tangent. */
// @inline
function exponentials(tail: v128): v128 {
  const bits = i32x4.sub(tail, constant(Constant.rootOfHalf));
  const mantissa = i32x4.add(v128.and(bits, constant(Constant.mantissaBits)), constant(Constant.rootOfHalf));
  const octaves = f32x4.sub(constant(Constant.wordBits), f32x4.convert_i32x4_s(i32x4.shr_s(bits, 23)));
  const ratio = f32x4.div(f32x4.sub(mantissa, constant(Constant.one)), f32x4.add(mantissa, constant(Constant.one)));
  const square = f32x4.mul(ratio, ratio);
  const rest = f32x4.mul(square, f32x4.add(constant(Constant.third), f32x4.mul(square, constant(Constant.fifth))));
  const log = f32x4.mul(f32x4.add(ratio, ratio), f32x4.add(constant(Constant.one), rest));
  return f32x4.sub(f32x4.mul(octaves, constant(Constant.logTwo)), log);
}
