// Inverse transform sampling in fixed point, through the tables of src/engines/events/logarithms.ts.

import { CpuBatch } from '../../src/engines/events/cpu/layout';
import { ANTILOG_BITS, LOG_BITS, Parabola, QUANTILE_BITS, Settings } from '../../src/engines/events/layout';
import { nextWord as nextWordOf } from '../shared/xoshiro';
import { batch, get, setting, tableAt } from './fields';
import { run } from './run';

/** The log of 2^32. */
export const LOG_WORD: i32 = 32 << LOG_BITS;

/** The state of the stream that `nextWord` reads. */
export const STREAM = memory.data(16, 16);

/** One block of Threefry-4x32 with 13 rounds, stored at `out`. It is scalar, since a run needs one at a time. */
export function randomBlock(out: usize, purpose: u32, c1: u32, c2: u32, c3: u32): void {
  const k0 = setting(Settings.key);
  const k1 = setting(Settings.key + 1);
  const parity = 0x1bd11bda ^ k0 ^ k1 ^ purpose;
  let a = batch(CpuBatch.firstRun) + run.slot + k0;
  let b = c1 + k1;
  let c = c2 + purpose;
  let d = c3;
  a += b;
  b = rotl(b, 10) ^ a;
  c += d;
  d = rotl(d, 26) ^ c;
  a += d;
  d = rotl(d, 11) ^ a;
  c += b;
  b = rotl(b, 21) ^ c;
  a += b;
  b = rotl(b, 13) ^ a;
  c += d;
  d = rotl(d, 27) ^ c;
  a += d;
  d = rotl(d, 23) ^ a;
  c += b;
  b = rotl(b, 5) ^ c;
  a += k1;
  b += purpose;
  d += parity + 1;
  a += b;
  b = rotl(b, 6) ^ a;
  c += d;
  d = rotl(d, 20) ^ c;
  a += d;
  d = rotl(d, 17) ^ a;
  c += b;
  b = rotl(b, 11) ^ c;
  a += b;
  b = rotl(b, 25) ^ a;
  c += d;
  d = rotl(d, 10) ^ c;
  a += d;
  d = rotl(d, 18) ^ a;
  c += b;
  b = rotl(b, 20) ^ c;
  a += purpose;
  c += parity;
  d += k0 + 2;
  a += b;
  b = rotl(b, 10) ^ a;
  c += d;
  d = rotl(d, 26) ^ c;
  a += d;
  d = rotl(d, 11) ^ a;
  c += b;
  b = rotl(b, 21) ^ c;
  a += b;
  b = rotl(b, 13) ^ a;
  c += d;
  d = rotl(d, 27) ^ c;
  a += d;
  d = rotl(d, 23) ^ a;
  c += b;
  b = rotl(b, 5) ^ c;
  b += parity;
  c += k0;
  d += k1 + 3;
  a += b;
  b = rotl(b, 6) ^ a;
  c += d;
  d = rotl(d, 20) ^ c;
  store<u32>(out, a, 0);
  store<u32>(out, b, 4);
  store<u32>(out, c, 8);
  store<u32>(out, d, 12);
}

// @inline
export function nextWord(): u32 {
  return nextWordOf(STREAM, 4);
}

/** A number below `count`. */
// @inline
export function pick(word: u32, count: u32): u32 {
  return u32((u64(word) * u64(count)) >> 32);
}

// @inline
function parabola(tableStart: u32, piece: u32, fraction: u32): i32 {
  const at = tableAt(tableStart + Parabola.WORDS * piece);
  const slope = get<i32>(at, Parabola.slope) + i32((i64(get<i32>(at, Parabola.curve)) * i64(fraction)) >> 32);
  return get<i32>(at, Parabola.start) + i32((i64(slope) * i64(fraction)) >> 32);
}

/** The log of the quantile that a random word stands for. */
// @inline
export function logQuantile(quantilesAt: u32, word: u32): i32 {
  const tail = ((word ^ u32(i32(word) >> 31)) << 1) | 1;
  const octave = clz(tail);
  const digits = (tail << octave) << 1;
  const piece = ((((word >> 31) << 5) | octave) << QUANTILE_BITS) | (digits >> (32 - QUANTILE_BITS));
  return parabola(quantilesAt, piece, digits << QUANTILE_BITS);
}

/** The nearest whole number to 2^log, from 0 to 2^62. */
// @inline
export function antilog(log: i32): u64 {
  return antilogFrom(log, -2 << LOG_BITS);
}

// @inline
function antilogFrom(log: i32, least: i32): u64 {
  const bounded = max(min(log, (62 << LOG_BITS) - 1), least);
  const digits = u32(bounded) << (32 - LOG_BITS);
  const mantissa = u32(parabola(0, digits >> (32 - ANTILOG_BITS), digits << ANTILOG_BITS));
  return scaledMantissa(mantissa, bounded);
}

/** The antilog, from 2^30 times that of the log's fraction. */
// @inline
export function scaledMantissa(mantissa: u32, log: i32): u64 {
  return (((u64(mantissa) << 32) >> u64(61 - (log >> LOG_BITS))) + 1) >> 1;
}

/** Nothing takes less than a tick. */
// @inline
export function delay(log: i32): u64 {
  return antilogFrom(log, 0);
}

// @inline
export function exponential(word: u32, logMean: i32): u64 {
  return delay(logQuantile(setting(Settings.exponentialAt), word) + logMean);
}
