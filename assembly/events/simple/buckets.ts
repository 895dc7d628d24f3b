// A ring of buckets in place of a priority queue (a timing wheel). A bucket is a list of words, in no order.
import { CpuBatch } from '../../../src/engines/events/cpu/layout';
import { batch } from '../fields';
import { allocate, allocateZeros } from '../heap';

export const CHUNK_WORDS: u32 = 271;
/** A chunk is words, then the address of the chunk that was filled before it. */
const LINK: usize = 4 * CHUNK_WORDS;

@unmanaged
export class Bucket {
  /** The words of its latest chunk end here, and there is room up to `limit`. Both are 0 if it is empty. */
  end: usize;
  limit: usize;

  // @inline
  add(word: u32): void {
    if (this.end === this.limit) this.extend();
    const end = this.end;
    store<u32>(end, word);
    this.end = end + 4;
  }

  // @inline
  get start(): usize {
    return this.limit - LINK;
  }

  /** Frees the latest chunk, whose words have been read. */
  // @inline
  dropChunk(): void {
    const limit = this.limit;
    this.end = this.limit = load<usize>(limit);
    store<usize>(limit, freeChunks);
    freeChunks = limit;
    chunksInUse--;
  }

  /** Hands its words over to a bucket that is empty. */
  moveTo(other: Bucket): void {
    other.end = this.end;
    other.limit = this.limit;
    this.end = this.limit = 0;
  }

  private extend(): void {
    let limit = freeChunks;
    if (limit) freeChunks = load<usize>(limit);
    else limit = allocate(LINK + 4) + LINK;
    store<usize>(limit, this.limit);
    this.limit = limit;
    this.end = limit - LINK;
    chunksInUse++;
  }
}

let ring: usize = 0;
let mask: u32 = 0;
let freeChunks: usize = 0;
export let chunksInUse: u32 = 0;

export function resetBuckets(): void {
  ring = allocateZeros(offsetof<Bucket>() * batch(CpuBatch.bucketCount));
  mask = batch(CpuBatch.bucketCount) - 1;
  freeChunks = chunksInUse = 0;
}

// @inline
export function bucketAt(index: u32): Bucket {
  return changetype<Bucket>(ring + (index & mask) * offsetof<Bucket>());
}
