// `exponential` of ../draws.ts for many words, four at a time. One draw is a long chain of instructions that each wait
// for the last, so every link has a loop of its own.

import { ANTILOG_BITS, LOG_BITS, Parabola, QUANTILE_BITS, Settings } from '../../../src/engines/events/layout';
import { scaledMantissa } from '../draws';
import { setting, tableAt } from '../fields';
import { COLUMN } from './case-columns';

/** Of each column here: the draws that it has room for, with a vector to spare. */
export const DRAW_BYTES: usize = 2 * COLUMN;
/** Inputs, which a draw overwrites: its random word, and the log of its mean. */
export const WORDS = memory.data(i32(DRAW_BYTES + 64), 64);
export const LOGS = memory.data(i32(DRAW_BYTES + 64), 64);
/** The offset of its parabola in a table. Meanwhile `WORDS` has half its place on that, and then the value there. */
const PIECES = memory.data(i32(DRAW_BYTES + 64), 64);

const PARABOLA_BYTES = 4 * Parabola.WORDS;
/** The high word of 2^52, whose low word counts in ones, and the bits of a double's fraction that are in that word. */
const TWO_TO_52 = 0x4330_0000;
const HIGH_DIGITS = 20;

export function drawExponentials(end: usize): void {
  findQuantilePieces(end);
  evaluateParabolas(tableAt(setting(Settings.exponentialAt)), end);
  findAntilogPieces(end);
  evaluateParabolas(tableAt(0), end);
}

// @inline
export function exponentialAt(at: usize): u64 {
  return scaledMantissa(load<u32>(at, WORDS), load<i32>(at, LOGS));
}

/** SIMD has no count of leading zeros, but a double holds a word's octave and digits. */
function findQuantilePieces(end: usize): void {
  const high = i32x4.splat(TWO_TO_52);
  const zero = i32x4.shuffle(i32x4.splat(0), high, 0, 4, 1, 5);
  for (let at: usize = 0; at < end; at += 16) {
    const words = v128.load(at, WORDS);
    const isUpper = i32x4.shr_s(words, 31);
    const tails = v128.or(i32x4.shl(v128.xor(words, isUpper), 1), i32x4.splat(1));
    const first = f64x2.sub(i32x4.shuffle(tails, high, 0, 4, 1, 5), zero);
    const second = f64x2.sub(i32x4.shuffle(tails, high, 2, 6, 3, 7), zero);
    const fractions = lowWords(
      i64x2.shr_u(first, HIGH_DIGITS - QUANTILE_BITS),
      i64x2.shr_u(second, HIGH_DIGITS - QUANTILE_BITS),
    );
    // Exponents run from 1023 to 1054, as octaves do from 31 to 0.
    const rising = i32x4.sub(
      i32x4.shr_u(highWords(first, second), HIGH_DIGITS - QUANTILE_BITS),
      i32x4.splat(1023 << QUANTILE_BITS),
    );
    const half = v128.and(isUpper, i32x4.splat(32 << QUANTILE_BITS));
    storePieces(at, v128.or(v128.xor(rising, i32x4.splat(31 << QUANTILE_BITS)), half), fractions);
  }
}

function findAntilogPieces(end: usize): void {
  for (let at: usize = 0; at < end; at += 16) {
    const sums = i32x4.add(v128.load(at, WORDS), v128.load(at, LOGS));
    const logs = i32x4.max_s(i32x4.min_s(sums, i32x4.splat((62 << LOG_BITS) - 1)), i32x4.splat(0));
    v128.store(at, logs, LOGS);
    const digits = i32x4.shl(logs, 32 - LOG_BITS);
    storePieces(at, i32x4.shr_u(digits, 32 - ANTILOG_BITS), i32x4.shl(digits, ANTILOG_BITS));
  }
}

/** A fraction's last bit is 0, so its half is exact, and fits a signed word. */
// @inline
function storePieces(at: usize, pieces: v128, fractions: v128): void {
  v128.store(at, i32x4.mul(pieces, i32x4.splat(PARABOLA_BYTES)), PIECES);
  v128.store(at, i32x4.shr_u(fractions, 1), WORDS);
}

/** It takes the fields of a `Parabola` in their order. */
function evaluateParabolas(table: usize, end: usize): void {
  for (let at: usize = 0; at < end; at += 16) {
    const a = v128.load(table + load<usize>(at, PIECES));
    const b = v128.load(table + load<usize>(at, PIECES + 4));
    const c = v128.load(table + load<usize>(at, PIECES + 8));
    const d = v128.load(table + load<usize>(at, PIECES + 12));
    const lowAb = i32x4.shuffle(a, b, 0, 4, 1, 5);
    const lowCd = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const curves = i64x2.shuffle(i32x4.shuffle(a, b, 2, 6, 3, 7), i32x4.shuffle(c, d, 2, 6, 3, 7), 0, 2);
    const halves = v128.load(at, WORDS);
    const slopes = i32x4.add(i64x2.shuffle(lowAb, lowCd, 1, 3), timesFractions(curves, halves));
    v128.store(at, i32x4.add(i64x2.shuffle(lowAb, lowCd, 0, 2), timesFractions(slopes, halves)), WORDS);
  }
}

/** The slopes and curves of these two tables are below 2^30, so they can be doubled. */
// @inline
function timesFractions(values: v128, halves: v128): v128 {
  const doubled = i32x4.add(values, values);
  return highWords(i64x2.extmul_low_i32x4_s(doubled, halves), i64x2.extmul_high_i32x4_s(doubled, halves));
}

// @inline
function lowWords(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 0, 2, 4, 6);
}

// @inline
function highWords(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 1, 3, 5, 7);
}
