// xoshiro128++ (Blackman and Vigna), with its four words in memory, `stride` bytes apart. Kernels that draw many words
// in a row have their own copy of the step, which keeps the state in registers.

// @inline
export function nextWord(state: usize, stride: usize): u32 {
  const a = load<u32>(state);
  const b = load<u32>(state + stride);
  const c = load<u32>(state + 2 * stride) ^ a;
  const d = load<u32>(state + 3 * stride);
  store<u32>(state, a ^ b ^ d);
  store<u32>(state + stride, b ^ c);
  store<u32>(state + 2 * stride, c ^ (b << 9));
  store<u32>(state + 3 * stride, rotl<u32>(b ^ d, 11));
  return rotl<u32>(a + d, 7) + a;
}

// @inline
export function rotate(words: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(words, bits), i32x4.shr_u(words, 32 - bits));
}

/** The output of four streams, from the first and last words of their states. */
// @inline
export function scrambled(first: v128, last: v128): v128 {
  return i32x4.add(rotate(i32x4.add(first, last), 7), first);
}

/** `nextWord` for four streams, one in each SIMD lane. */
// @inline
export function nextWords(state: usize, stride: usize): v128 {
  const a = v128.load(state);
  const b = v128.load(state + stride);
  const c = v128.xor(v128.load(state + 2 * stride), a);
  const d = v128.load(state + 3 * stride);
  v128.store(state, v128.xor(a, v128.xor(b, d)));
  v128.store(state + stride, v128.xor(b, c));
  v128.store(state + 2 * stride, v128.xor(c, i32x4.shl(b, 9)));
  v128.store(state + 3 * stride, rotate(v128.xor(b, d), 11));
  return scrambled(a, d);
}
