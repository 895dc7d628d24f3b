/**
 * What a random number is for: the third word of the Threefry key, after the two of the seed.
 * No two uses share a value, so no two share a bit. Changing one changes every stored result.
 */
export const Purpose = {
  network: 1,
  seeding: 2,
  immunization: 3,
  discreteTransition: 4,
  discreteEdge: 5,
  discretePeriod: 6,
  continuousEdge: 7,
  continuousNode: 8,
  continuousEvent: 9,
  resampling: 10,
  infector: 11,
  percolationEdge: 12,
  percolationNode: 13,
  bootstrap: 14,
  metapopulationTransition: 15,
  metapopulationTravel: 16,
  nodeTraits: 17,
  linearAlgebra: 18,
  fitting: 19,
  shuffling: 20,
} as const;
export type Purpose = (typeof Purpose)[keyof typeof Purpose];

const ROTATIONS = Uint8Array.of(10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20);
const KEY_PARITY = 0x1bd11bda;

/** The Threefry key of a seed (a whole number below 2^53) and a purpose. */
export function randomKey(seed: number, purpose: Purpose, extra = 0): Uint32Array {
  return Uint32Array.of(seed % 2 ** 32, Math.floor(seed / 2 ** 32), purpose, extra);
}

/** The key and its parity, then the same again for the later injections. */
const schedule = new Int32Array(7);

/** Threefry-4x32 with 13 rounds (Salmon et al., SC11): turns the counter in `block` into four random words. */
export function threefry(key: Uint32Array, block: Uint32Array): void {
  for (let i = 0; i < 4; i++) schedule[i] = key[i];
  schedule[4] = KEY_PARITY ^ key[0] ^ key[1] ^ key[2] ^ key[3];
  schedule[5] = key[0];
  schedule[6] = key[1];
  let a = block[0] | 0;
  let b = block[1] | 0;
  let c = block[2] | 0;
  let d = block[3] | 0;
  // Two rounds in a turn, and an injection before every fourth round.
  for (let turn = 0; ; turn++) {
    const injection = turn >> 1;
    if ((turn & 1) === 0) {
      a = (a + schedule[injection]) | 0;
      b = (b + schedule[injection + 1]) | 0;
      c = (c + schedule[injection + 2]) | 0;
      d = (d + schedule[injection + 3] + injection) | 0;
    }
    const rotations = 4 * (turn & 3);
    a = (a + b) | 0;
    b = rotate(b, ROTATIONS[rotations]) ^ a;
    c = (c + d) | 0;
    d = rotate(d, ROTATIONS[rotations + 1]) ^ c;
    if (turn === 6) break;
    a = (a + d) | 0;
    d = rotate(d, ROTATIONS[rotations + 2]) ^ a;
    c = (c + b) | 0;
    b = rotate(b, ROTATIONS[rotations + 3]) ^ c;
  }
  block[0] = a;
  block[1] = b;
  block[2] = c;
  block[3] = d;
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

const [startKey, startBlock] = [new Uint32Array(4), new Uint32Array(4)];

/** A sequence of random numbers for host code: xoshiro128++, started from Threefry of (seed, purpose, stream). */
export class Random {
  private s0 = 0;
  private s1 = 0;
  private s2 = 0;
  private s3 = 0;

  /** @param stream Usually a run's index; any whole number below 2^53. */
  constructor(seed: number, purpose: Purpose, stream = 0, substream = 0) {
    // Every run makes one, so it allocates no array.
    startKey[0] = seed;
    startKey[1] = seed / 2 ** 32;
    startKey[2] = purpose;
    startBlock[0] = stream;
    startBlock[1] = stream / 2 ** 32;
    startBlock[2] = substream;
    startBlock[3] = 0;
    threefry(startKey, startBlock);
    this.s0 = startBlock[0] | 0;
    this.s1 = startBlock[1] | 0;
    this.s2 = startBlock[2] | 0;
    this.s3 = startBlock[3] | 0;
  }

  /** 32 random bits, unsigned. */
  word(): number {
    const { s0, s1 } = this;
    const sum = (s0 + this.s3) | 0;
    const third = this.s2 ^ s0;
    const fourth = this.s3 ^ s1;
    this.s0 = s0 ^ fourth;
    this.s1 = s1 ^ third;
    this.s2 = third ^ (s1 << 9);
    this.s3 = (fourth << 11) | (fourth >>> 21);
    return (((sum << 7) | (sum >>> 25)) + s0) >>> 0;
  }

  /** Uniform on [0, 1), with 53 bits. */
  uniform(): number {
    return ((this.word() >>> 5) * 2 ** 26 + (this.word() >>> 6)) * 2 ** -53;
  }

  /** Puts a list in a uniformly random order, in place. */
  shuffle(items: Uint32Array): Uint32Array {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const moved = items[last];
      items[last] = items[other];
      items[other] = moved;
    }
    return items;
  }

  /** Exactly uniform on the whole numbers below `bound`, which is from 1 to 2^32. */
  below(bound: number): number {
    if (bound <= 1) return 0;
    const excess = Math.clz32(bound - 1);
    for (;;) {
      const candidate = this.word() >>> excess;
      if (candidate < bound) return candidate;
    }
  }
}
