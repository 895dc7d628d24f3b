// The draws of cases.ts in discrete time, for four cases at once and with no branch on chance. Only the step of an
// attempt matters, so guide tables take the place of logarithms. Cases advance in rounds of one attempt each, as in
// ../arc-steps.ts, and leave when they have passed their last arc.

import { Exit, Settings } from '../../../src/engines/events/layout';
import { compaction, fillCompactions } from '../../shared/compaction';
import { nextWord, rotate, scrambled } from '../../shared/xoshiro';
import { exponential } from '../draws';
import { get as field, setting } from '../fields';
import { findTargetsOf } from '../staging';
import { STEP } from '../steps';
import { bucketAt } from './buckets';
import {
  COLUMN,
  COPIES,
  END_ARCS,
  FIRST_WORDS,
  MAX_CASES,
  NEXT_ARCS,
  readRows,
  STREAMS,
  startStreams,
} from './case-columns';
import { drawLength, exit, hasExponentialStays, logWait } from './cases';
import { fillGuide, GUIDE_BYTES, guideCell, UNKNOWN } from './guide-table';

/** The output: the steps that each stay lasts. */
export const LENGTHS = memory.data(i32(COLUMN), 64);
/** The cases that go on move to the front of their columns. These also have each one's length, and its next gap. */
const OPEN_LENGTHS = memory.data(i32(COLUMN), 64);
const GAPS = memory.data(i32(COLUMN), 64);
/** In `COPIES`, a case's next trial on its arc lies above this many bits, and so does the step in an attempt's tag. */
const STEP_SHIFT: u32 = 20;
const COPY_BITS: u32 = (1 << STEP_SHIFT) - 1;
/** Longer gaps would not divide exactly in single precision. */
const LONGEST_GAP: u32 = 1 << 20;
/** Of a column. So few cases go on one by one, which is quicker for a hub. */
const FEW_BYTES: usize = 4 * 4;

const ATTEMPT_BYTES: usize = 8 * MAX_CASES;
/** For each attempt: its arc and then its target; and node 0 of its run, with its steps from now. */
const TARGETS = memory.data(i32(ATTEMPT_BYTES + 64), 64);
const TAGS = memory.data(i32(ATTEMPT_BYTES + 64), 64);
let attemptsEnd: usize = 0;

const GAP_GUIDE = memory.data(GUIDE_BYTES, 64);
const LENGTH_GUIDE = memory.data(GUIDE_BYTES, 64);

/** V8 builds a constant vector afresh at each use, and loads one in a single instruction. */
enum Constant {
  half,
  /** 1.5 × 2^23, which leaves the nearest whole number in the low bits of their sum. */
  shifter,
  copyBits,
  /** What an attempt adds to its arc, and to its tag, for the next trial. */
  nextArc,
  nextTrial,
  /** Of a tag: the bits that the next trial keeps. */
  keptBits,
  COUNT,
}
const CONSTANTS = memory.data(16 * Constant.COUNT, 64);

export function resetStepDraws(): void {
  fillGuide(GAP_GUIDE, logWait);
  if (hasExponentialStays()) fillGuide(LENGTH_GUIDE, field<i32>(exit, Exit.value));
  fillCompactions();
  const repeats = setting(Settings.repeats);
  setConstant(Constant.half, reinterpret<u32>(f32(0.5)));
  setConstant(Constant.shifter, reinterpret<u32>(f32(3 << 22)));
  setConstant(Constant.copyBits, COPY_BITS);
  setConstant(Constant.nextArc, 1 - repeats);
  setConstant(Constant.nextTrial, repeats << STEP_SHIFT);
  setConstant(Constant.keptBits, repeats ? u32.MAX_VALUE : COPY_BITS);
}

// @inline
function setConstant(name: Constant, bits: u32): void {
  v128.store(CONSTANTS + 16 * name, i32x4.splat(bits));
}

// @inline
function constant(name: Constant): v128 {
  return v128.load(CONSTANTS + 16 * name);
}

/** Draws the stays of `count` cases that begin at this step, and puts each attempt's target in the bucket of its step. */
export function drawCases(count: u32, step: u32, firstSlot: u32): void {
  readRows(count);
  startStreams(count, firstSlot);
  let end: usize = 4 * count;
  drawLengths(end);
  attemptsEnd = 0;
  while (end > FEW_BYTES) {
    if (attemptsEnd + end > ATTEMPT_BYTES) listAttempts(step + 1);
    drawGaps(end);
    end = drawRound(end);
  }
  for (let at: usize = 0; at < end; at += 4) while (!drawAlone(at)) listAttempts(step + 1);
  listAttempts(step + 1);
}

/** It leaves each case's next word in `GAPS`. */
function drawLengths(end: usize): void {
  const hasGuide = hasExponentialStays();
  for (let at: usize = 0; at < end; at += 4) {
    const word = load<u32>(at, FIRST_WORDS);
    const whole = hasGuide ? u32(load<u16>(guideCell(word), LENGTH_GUIDE)) : UNKNOWN;
    store<u32>(at, whole === UNKNOWN ? u32((drawLength(word) + STEP - 1) >> 32) : whole + 1, LENGTHS);
  }
  for (let at: usize = 0; at < end; at += 16) {
    v128.store(at, v128.load(at, LENGTHS), OPEN_LENGTHS);
    v128.store(at, scrambled(v128.load(at, STREAMS), v128.load(at, STREAMS + 3 * COLUMN)), GAPS);
  }
}

/** Turns each word in `GAPS` into its gap. */
function drawGaps(end: usize): void {
  // The lanes after the last case get no arcs.
  v128.store(end, i32x4.splat(0), GAPS);
  v128.store(end, i32x4.splat(1), OPEN_LENGTHS);
  v128.store(end, i32x4.splat(0), NEXT_ARCS);
  v128.store(end, i32x4.splat(0), END_ARCS);
  for (let at: usize = 0; at < end; at += 16) {
    drawGap(at, 0);
    drawGap(at, 4);
    drawGap(at, 8);
    drawGap(at, 12);
  }
}

// @inline
function drawGap(at: usize, lane: usize): void {
  const gap = u32(load<u16>(guideCell(load<u32>(at + lane, GAPS)), GAP_GUIDE));
  if (gap === UNKNOWN) drawExactGap(at + lane);
  else store<u32>(at + lane, gap, GAPS);
}

function drawExactGap(at: usize): void {
  const gap = u32(exponential(load<u32>(at, GAPS), logWait) >> 32);
  const length = load<u32>(at, OPEN_LENGTHS);
  const skipped = gap < LONGEST_GAP ? 0 : gap / length;
  store<u32>(at, min(load<u32>(at, NEXT_ARCS) + skipped, load<u32>(at, END_ARCS)), NEXT_ARCS);
  store<u32>(at, gap - skipped * length, GAPS);
}

/** One more attempt of each case. Returns the end of those that go on. */
function drawRound(end: usize): usize {
  const out = attemptsEnd;
  let kept: usize = 0;
  for (let at: usize = 0; at < end; at += 16) {
    const length = v128.load(at, OPEN_LENGTHS);
    const tag = v128.load(at, COPIES);
    const trial = i32x4.add(v128.load(at, GAPS), i32x4.shr_u(tag, STEP_SHIFT));
    const half = constant(Constant.half);
    const shifter = constant(Constant.shifter);
    const quotient = f32x4.div(f32x4.add(f32x4.convert_i32x4_s(trial), half), f32x4.convert_i32x4_s(length));
    const skipped = i32x4.sub(f32x4.add(f32x4.sub(quotient, half), shifter), shifter);
    const arc = i32x4.add(v128.load(at, NEXT_ARCS), skipped);
    const step = i32x4.sub(trial, i32x4.mul(skipped, length));
    const left = i32x4.sub(arc, v128.load(at, END_ARCS));
    v128.store(at, arc, NEXT_ARCS);
    v128.store(at, v128.or(v128.and(tag, constant(Constant.copyBits)), i32x4.shl(step, STEP_SHIFT)), COPIES);
    store<u32>(at, i32x4.bitmask(left), GAPS);
  }
  for (let at: usize = 0; at < end; at += 16) {
    const made = load<u32>(at, GAPS);
    const order = compaction(made);
    const arc = v128.swizzle(v128.load(at, NEXT_ARCS), order);
    v128.store(out + kept, arc, TARGETS);
    v128.store(kept, i32x4.add(arc, constant(Constant.nextArc)), NEXT_ARCS);
    const tag = v128.swizzle(v128.load(at, COPIES), order);
    v128.store(out + kept, tag, TAGS);
    v128.store(kept, i32x4.add(v128.and(tag, constant(Constant.keptBits)), constant(Constant.nextTrial)), COPIES);
    v128.store(kept, v128.swizzle(v128.load(at, END_ARCS), order), END_ARCS);
    v128.store(kept, v128.swizzle(v128.load(at, OPEN_LENGTHS), order), OPEN_LENGTHS);
    // A step of xoshiro128++.
    const s0 = v128.swizzle(v128.load(at, STREAMS), order);
    const s1 = v128.swizzle(v128.load(at, STREAMS + COLUMN), order);
    const s2 = v128.xor(v128.swizzle(v128.load(at, STREAMS + 2 * COLUMN), order), s0);
    const s3 = v128.xor(v128.swizzle(v128.load(at, STREAMS + 3 * COLUMN), order), s1);
    v128.store(kept, v128.xor(s0, s3), STREAMS);
    v128.store(kept, v128.xor(s1, s2), STREAMS + COLUMN);
    v128.store(kept, v128.xor(s2, i32x4.shl(s1, 9)), STREAMS + 2 * COLUMN);
    v128.store(kept, rotate(s3, 11), STREAMS + 3 * COLUMN);
    v128.store(kept, scrambled(v128.xor(s0, s3), rotate(s3, 11)), GAPS);
    kept += 4 * popcnt(made);
  }
  attemptsEnd = out + kept;
  return kept;
}

/** All the attempts that a case has left. Returns false if it must go on once they have more room. */
function drawAlone(at: usize): bool {
  const length = load<u32>(at, OPEN_LENGTHS);
  const repeats = setting(Settings.repeats);
  const copy = load<u32>(at, COPIES) & COPY_BITS;
  let trial = load<u32>(at, COPIES) >> STEP_SHIFT;
  let arc = load<u32>(at, NEXT_ARCS);
  let out = attemptsEnd;
  for (; out < ATTEMPT_BYTES; out += 4) {
    const word = nextWord(STREAMS + at, COLUMN);
    const gap = u32(load<u16>(guideCell(word), GAP_GUIDE));
    trial += gap === UNKNOWN ? u32(exponential(word, logWait) >> 32) : gap;
    const skipped = trial / length;
    if (skipped >= load<u32>(at, END_ARCS) - arc) break;
    trial -= skipped * length;
    store<u32>(out, arc + skipped, TARGETS);
    store<u32>(out, (trial << STEP_SHIFT) | copy, TAGS);
    arc += skipped + 1 - repeats;
    trial = (trial + 1) & -repeats;
  }
  store<u32>(at, arc, NEXT_ARCS);
  store<u32>(at, (trial << STEP_SHIFT) | copy, COPIES);
  attemptsEnd = out;
  return out < ATTEMPT_BYTES;
}

/** The targets are read in a loop of their own, where the waits for memory overlap. */
function listAttempts(next: u32): void {
  const end = attemptsEnd;
  if (end > 0) findTargetsOf(TARGETS, TARGETS + end, 4);
  for (let at: usize = 0; at < end; at += 4) {
    const tag = load<u32>(at, TAGS);
    bucketAt(next + (tag >> STEP_SHIFT)).add((tag & COPY_BITS) + load<u32>(at, TARGETS));
  }
  attemptsEnd = 0;
}
