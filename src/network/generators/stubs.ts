import type { Random } from '../../base/random.ts';

/** Swaps tried for one faulty edge before it is given up. */
const ATTEMPTS = 200;

/** Each node's index, as many times as its degree, in random order. */
function shuffledStubs(degrees: Uint32Array, random: Random): Uint32Array {
  const stubs = new Uint32Array(degrees.reduce((sum, degree) => sum + degree, 0));
  for (let node = 0, stub = 0; node < degrees.length; node++) {
    for (let copy = 0; copy < degrees[node]; copy++, stub++) {
      const slot = random.below(stub + 1);
      stubs[stub] = stubs[slot];
      stubs[slot] = node;
    }
  }
  return stubs;
}

/**
 * Pairs stubs at random, then swaps the ends of each self-loop and repeated edge with those of a random edge,
 * which keeps every degree. `faults` counts the edges that no swap mended. The degrees' sum must be even.
 * @param groups Nodes of one group are never paired.
 */
export function matchStubs(degrees: Uint32Array, random: Random, groups?: Uint32Array) {
  const stubs = shuffledStubs(degrees, random);
  const sources = stubs.subarray(0, stubs.length / 2);
  const targets = stubs.subarray(stubs.length / 2);
  const pairs = new PairSet(sources, targets, groups);
  const faulty = new Set<number>();
  for (let edge = 0; edge < sources.length; edge++) if (!pairs.add(edge)) faulty.add(edge);
  /** Where the second new edge is faulty too, `edge` takes on that fault, which is a way out of dead ends. */
  const swap = (edge: number, mayMoveFault: boolean) => {
    const other = random.below(sources.length);
    const [a, b] = [sources[edge], targets[edge]];
    const [c, d] = random.word() & 1 ? [sources[other], targets[other]] : [targets[other], sources[other]];
    if (other === edge || !pairs.allows(a, c) || !(mayMoveFault || pairs.allows(b, d))) return false;
    if (!faulty.delete(other)) pairs.delete(other);
    [sources[other], targets[other], sources[edge], targets[edge]] = [a, c, b, d];
    pairs.add(other);
    return pairs.add(edge);
  };
  for (const edge of faulty) {
    let mended = pairs.add(edge);
    for (let attempt = 0; attempt < ATTEMPTS && !mended; attempt++) mended = swap(edge, attempt >= ATTEMPTS / 4);
    if (mended) faulty.delete(edge);
  }
  return { sources, targets, faults: faulty.size };
}

/** A set of unordered pairs of distinct nodes, held as chains of positions in two edge arrays. */
class PairSet {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;

  constructor(
    private readonly sources: Uint32Array,
    private readonly targets: Uint32Array,
    private readonly groups?: Uint32Array,
  ) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(2 * sources.length + 2))).fill(-1);
    this.next = new Int32Array(sources.length);
  }

  allows(a: number, b: number): boolean {
    const { sources, targets } = this;
    for (let edge = this.heads[this.bucket(a, b)]; edge >= 0; edge = this.next[edge]) {
      if ((sources[edge] === a && targets[edge] === b) || (sources[edge] === b && targets[edge] === a)) return false;
    }
    return this.groups ? this.groups[a] !== this.groups[b] : a !== b;
  }

  add(edge: number): boolean {
    if (!this.allows(this.sources[edge], this.targets[edge])) return false;
    const bucket = this.bucket(this.sources[edge], this.targets[edge]);
    this.next[edge] = this.heads[bucket];
    this.heads[bucket] = edge;
    return true;
  }

  delete(edge: number): void {
    let links = this.heads;
    let slot = this.bucket(this.sources[edge], this.targets[edge]);
    for (; links[slot] !== edge; links = this.next) slot = links[slot];
    links[slot] = this.next[edge];
  }

  private bucket(a: number, b: number): number {
    const hash = Math.imul(Math.imul(Math.min(a, b), 0x9e3779b1) ^ Math.max(a, b), 0x85ebca77);
    return (hash ^ (hash >>> 15)) & (this.heads.length - 1);
  }
}
