import type { Network } from './network.ts';

const fingerprints = new WeakMap<Network, string>();

/** 16 hex digits that tell networks apart by structure, node order, direction and weights. Labels play no part. */
export function fingerprint(network: Network): string {
  let digits = fingerprints.get(network);
  if (!digits) {
    const { nodeCount, directed, offsets, neighbours, weights } = network;
    const parts = [Uint32Array.of(nodeCount, directed ? 1 : 0), offsets, neighbours];
    const hash = hashWords(weights ? [...parts, weights] : parts);
    digits = Array.from(hash, (word) => word.toString(16).padStart(8, '0')).join('');
    fingerprints.set(network, digits);
  }
  return digits;
}

/**
 * A 64-bit hash of arrays of whole, aligned words; not cryptographic. Each step is a bijection of the state, so
 * a change to one word always shows. Stored results and packed files hold it, so it must never change.
 */
export function hashWords(parts: readonly ArrayBufferView[]): Uint32Array {
  let low = 0x243f6a88;
  let high = 0x13198a2e;
  const mix = (words: Int32Array) => {
    let a = low;
    let b = high;
    for (let i = 0; i < words.length; i++) {
      a = Math.imul(a ^ words[i], 0x9e3779b1);
      a = (((a << 13) | (a >>> 19)) + b) | 0;
      b = Math.imul(b ^ (b >>> 15), 0x85ebca77) ^ a;
    }
    low = a;
    high = b;
  };
  for (const { buffer, byteOffset, byteLength } of parts) {
    mix(new Int32Array(buffer, byteOffset, byteLength / 4));
    mix(Int32Array.of(byteLength / 4, 0, 0, 0));
  }
  return Uint32Array.of(high, low);
}
