// Threefry-4x32 with 13 rounds (Salmon et al., SC11), on four counters at once: one in each 32-bit SIMD lane.

import { rotate } from './xoshiro';

const PARITY: u32 = 0x1bd11bda;

/** Bytes that `expandKey` fills. */
export const SCHEDULE_BYTES: usize = 128;

/** Stores the key schedule of (seed low, seed high, purpose, extra), each word repeated across a vector. */
export function expandKey(schedule: usize, k0: u32, k1: u32, k2: u32, k3: u32): void {
  const k4 = k0 ^ k1 ^ k2 ^ k3 ^ PARITY;
  v128.store(schedule, i32x4.splat(k0), 0);
  v128.store(schedule, i32x4.splat(k1), 16);
  v128.store(schedule, i32x4.splat(k2), 32);
  v128.store(schedule, i32x4.splat(k3), 48);
  v128.store(schedule, i32x4.splat(k4), 64);
  // The last word of each injection also adds the injection's number.
  v128.store(schedule, i32x4.splat(k4 + 1), 80);
  v128.store(schedule, i32x4.splat(k0 + 2), 96);
  v128.store(schedule, i32x4.splat(k1 + 3), 112);
}

// @inline
function mix(word: v128, sum: v128, bits: i32): v128 {
  return v128.xor(rotate(word, bits), sum);
}

/** Stores the four output words of the counters (c0, c1, c2, c3) as four vectors at `out`, `stride` bytes apart. */
// @inline
export function threefry(
  out: usize,
  schedule: usize,
  c0: v128,
  c1: v128,
  c2: v128,
  c3: v128,
  stride: usize = 16,
): void {
  let a = i32x4.add(c0, v128.load(schedule, 0));
  let b = i32x4.add(c1, v128.load(schedule, 16));
  let c = i32x4.add(c2, v128.load(schedule, 32));
  let d = i32x4.add(c3, v128.load(schedule, 48));
  a = i32x4.add(a, b);
  b = mix(b, a, 10);
  c = i32x4.add(c, d);
  d = mix(d, c, 26);
  a = i32x4.add(a, d);
  d = mix(d, a, 11);
  c = i32x4.add(c, b);
  b = mix(b, c, 21);
  a = i32x4.add(a, b);
  b = mix(b, a, 13);
  c = i32x4.add(c, d);
  d = mix(d, c, 27);
  a = i32x4.add(a, d);
  d = mix(d, a, 23);
  c = i32x4.add(c, b);
  b = mix(b, c, 5);

  a = i32x4.add(a, v128.load(schedule, 16));
  b = i32x4.add(b, v128.load(schedule, 32));
  c = i32x4.add(c, v128.load(schedule, 48));
  d = i32x4.add(d, v128.load(schedule, 80));

  a = i32x4.add(a, b);
  b = mix(b, a, 6);
  c = i32x4.add(c, d);
  d = mix(d, c, 20);
  a = i32x4.add(a, d);
  d = mix(d, a, 17);
  c = i32x4.add(c, b);
  b = mix(b, c, 11);
  a = i32x4.add(a, b);
  b = mix(b, a, 25);
  c = i32x4.add(c, d);
  d = mix(d, c, 10);
  a = i32x4.add(a, d);
  d = mix(d, a, 18);
  c = i32x4.add(c, b);
  b = mix(b, c, 20);

  a = i32x4.add(a, v128.load(schedule, 32));
  b = i32x4.add(b, v128.load(schedule, 48));
  c = i32x4.add(c, v128.load(schedule, 64));
  d = i32x4.add(d, v128.load(schedule, 96));

  a = i32x4.add(a, b);
  b = mix(b, a, 10);
  c = i32x4.add(c, d);
  d = mix(d, c, 26);
  a = i32x4.add(a, d);
  d = mix(d, a, 11);
  c = i32x4.add(c, b);
  b = mix(b, c, 21);
  a = i32x4.add(a, b);
  b = mix(b, a, 13);
  c = i32x4.add(c, d);
  d = mix(d, c, 27);
  a = i32x4.add(a, d);
  d = mix(d, a, 23);
  c = i32x4.add(c, b);
  b = mix(b, c, 5);

  a = i32x4.add(a, v128.load(schedule, 48));
  b = i32x4.add(b, v128.load(schedule, 64));
  c = i32x4.add(c, v128.load(schedule, 0));
  d = i32x4.add(d, v128.load(schedule, 112));

  a = i32x4.add(a, b);
  b = mix(b, a, 6);
  c = i32x4.add(c, d);
  d = mix(d, c, 20);
  v128.store(out, a);
  v128.store(out + stride, b);
  v128.store(out + 2 * stride, c);
  v128.store(out + 3 * stride, d);
}
