// Memory that grows with a batch. It lies above all that the host laid out, and is freed as a whole.

const PAGE_BITS = 16;
const HEAP_END: u64 = 0xff00_0000;
export const EVENT_BYTES: usize = 32;
export const CHUNK_EVENTS: u32 = 32;
/** A chunk is events, then the address of the next chunk. Its size is an odd number of cache lines, to spread them. */
const LINK: usize = CHUNK_EVENTS * EVENT_BYTES;
/** Takes the sums of reads that are made only to fill the caches. */
export const SINK = memory.data(4, 4);

let top: usize = 0;
let freeChunks: usize = 0;
let exhausted = false;

export function resetHeap(start: usize): void {
  top = start;
  freeChunks = 0;
  exhausted = false;
}

/** Tells the host why a call trapped. */
export function isExhausted(): bool {
  return exhausted;
}

export function allocate(bytes: u64): usize {
  const address = (top + 63) & ~63;
  const end = u64(address) + bytes;
  const missing = i32(end >> PAGE_BITS) + 1 - memory.size();
  // Growing is slow, so take some to spare if there is any.
  if (end > HEAP_END || (missing > 0 && memory.grow(missing + 64) < 0 && memory.grow(missing) < 0)) {
    exhausted = true;
    unreachable();
  }
  top = usize(end);
  return address;
}

export function allocateZeros(bytes: u64): usize {
  const address = allocate(bytes);
  memory.fill(address, 0, usize(bytes));
  return address;
}

/** A block that reads as zeros wherever it is extended. */
@unmanaged
export class Growable {
  address: usize;
  capacity: usize;

  reserve(bytes: u64): void {
    if (bytes <= u64(this.capacity)) return;
    const capacity = max(bytes, 2 * u64(this.capacity));
    const address = allocateZeros(capacity);
    memory.copy(address, this.address, this.capacity);
    this.address = address;
    this.capacity = usize(capacity);
  }
}

@unmanaged
export class Event {
  time: u64;
  target: u32;
  /** The kind; a channel, or a state to enter; and the stay of `source` that it belongs to. See run.ts. */
  tag: u32;
  source: u32;
  /** Keys the event's next random numbers. */
  luck: u32;
  /** Of the wait before a repeating attempt is made again. */
  logMean: i32;

  // @inline
  copy(from: Event): void {
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(from)));
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(from), 16), 16);
  }
}

// @inline
export function eventAt(events: usize, index: u32): Event {
  return changetype<Event>(events + index * EVENT_BYTES);
}

/** Events in the order in which they were added. */
@unmanaged
export class List {
  first: usize;
  last: usize;
  count: u32;
  padding: u32;

  // @inline
  add(): Event {
    const count = this.count++;
    if (count % CHUNK_EVENTS === 0) this.extend(count === 0);
    return eventAt(this.last, count % CHUNK_EVENTS);
  }

  /** Frees the first chunk, whose events have been read. */
  // @inline
  dropChunk(): void {
    const chunk = this.first;
    this.first = load<usize>(chunk, LINK);
    this.count -= min(this.count, CHUNK_EVENTS);
    freeChunk(chunk);
  }

  /** Empties the list, then visits what it held. `visit` may add to any list. */
  // @inline
  drain(visit: (event: Event) => void): void {
    let chunk = this.first;
    let left = this.count;
    this.count = 0;
    while (left > 0) {
      const count = min(left, CHUNK_EVENTS);
      const next = load<usize>(chunk, LINK);
      if (left > CHUNK_EVENTS) warmChunk(next);
      for (let index: u32 = 0; index < count; index++) visit(eventAt(chunk, index));
      freeChunk(chunk);
      chunk = next;
      left -= count;
    }
  }

  // @inline
  each(visit: (event: Event) => void): void {
    for (let index: u32 = 0, chunk = this.first; index < this.count; ) {
      visit(eventAt(chunk, index % CHUNK_EVENTS));
      if (++index % CHUNK_EVENTS === 0) chunk = load<usize>(chunk, LINK);
    }
  }

  clear(): void {
    if (this.count === 0) return;
    store<usize>(this.last, freeChunks, LINK);
    freeChunks = this.first;
    this.count = 0;
  }

  /** Hands the events over to a list that is empty. */
  moveTo(other: List): void {
    other.first = this.first;
    other.last = this.last;
    other.count = this.count;
    this.count = 0;
  }

  private extend(isFirst: bool): void {
    let chunk = freeChunks;
    if (chunk) freeChunks = load<usize>(chunk, LINK);
    else chunk = allocate(LINK + 4);
    if (isFirst) this.first = chunk;
    else store<usize>(this.last, chunk, LINK);
    this.last = chunk;
  }
}

// @inline
export function listAt(lists: usize, index: u32): List {
  return changetype<List>(lists + index * offsetof<List>());
}

// @inline
function freeChunk(chunk: usize): void {
  store<usize>(chunk, freeChunks, LINK);
  freeChunks = chunk;
}

// @inline
function warmChunk(chunk: usize): void {
  let sum: u32 = 0;
  for (let line: usize = 0; line <= LINK; line += 64) sum += load<u32>(chunk + line);
  store<u32>(SINK, sum);
}
