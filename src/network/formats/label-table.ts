import { longer, resized } from '../edge-buffer.ts';

/** A slot is a label's hash, and where its key starts. No key starts at 0, which marks a free slot. */
const SLOT = 2;
const MAX_LOAD = 0.5;
/** Each look-up misses the cache twice. In a batch those misses overlap. */
const BATCH = 256;
/** `String.fromCharCode` takes its characters on the stack. */
const PIECE = 4096;

/**
 * Numbers labels in the order in which they first appear, and makes no string until asked. A key is a header, which
 * is twice the length plus 1 if it is wide; then the characters, four to a word, or two if any is beyond Latin-1.
 */
export class LabelTable {
  count = 0;
  private slots = new Int32Array(SLOT * 1024);
  /** Each label's number, then its key. */
  private keys = new Int32Array(4096);
  private keysEnd = 0;

  private waiting = new Int32Array(4096);
  private waitingEnd = 0;
  private waitingCount = 0;
  private readonly hashes = new Int32Array(BATCH);
  /** Written only so that the reads which warm the cache are not optimised away. */
  private readonly touched = new Int32Array(BATCH);

  private answers = new Uint32Array(1024);
  private answered = 0;

  /** Asks for the number of a range of text, and returns where in `numbers()` it will be. */
  request(text: string, start: number, end: number): number {
    if (this.waitingCount === BATCH) this.settle();
    const needed = this.waitingEnd + 2 + ((end - start) >> 1);
    if (needed > this.waiting.length) this.waiting = resized(this.waiting, 2 * needed);
    if (!this.pack(text, start, end, 0)) this.pack(text, start, end, 1);
    return this.answered + this.waitingCount++;
  }

  numbers(): Uint32Array {
    this.settle();
    return this.answers.subarray(0, this.answered);
  }

  /** The number of a label at once, which is slower than many requests. */
  number(label: string): number {
    this.request(label, 0, label.length);
    this.settle();
    return this.answers[--this.answered];
  }

  /** A function that makes the labels so far, and holds nothing else in memory. */
  labelMaker(): () => string[] {
    this.settle();
    return unpacker(this.keys.subarray(0, this.keysEnd));
  }

  /** Appends a key to those that wait, unless it needs to be wide and is not. */
  private pack(text: string, start: number, end: number, wide: number): boolean {
    const { waiting } = this;
    const bits = 8 << wide;
    let hash = 2 * (end - start) + wide;
    let at = this.waitingEnd;
    waiting[at++] = hash;
    let all = 0;
    for (let from = start; from < end; ) {
      let word = 0;
      for (let shift = 0; shift < 32 && from < end; shift += bits) {
        const code = text.charCodeAt(from++);
        all |= code;
        word |= code << shift;
      }
      waiting[at++] = word;
      hash = Math.imul(hash ^ word, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    if (all >>> bits) return false;
    this.hashes[this.waitingCount] = Math.imul(hash, 0x27d4eb2f);
    this.waitingEnd = at;
    return true;
  }

  private settle(): void {
    const { waitingCount, hashes, touched, waiting } = this;
    this.makeRoom();
    const { slots, keys, answers } = this;
    for (let i = 0; i < waitingCount; i++) touched[i] = slots[firstSlot(slots, hashes[i])];
    for (let i = 0; i < waitingCount; i++)
      touched[i] = slots[slotOf(slots, hashes[i], firstSlot(slots, hashes[i])) + 1];
    for (let i = 0; i < waitingCount; i++) touched[i] = keys[touched[i]] ^ keys[touched[i] + 4];
    for (let i = 0, from = 0; i < waitingCount; i++) {
      const size = keySize(waiting[from]);
      let slot = slotOf(slots, hashes[i], firstSlot(slots, hashes[i]));
      while (slots[slot + 1] && !isSame(keys, slots[slot + 1], waiting, from, size)) {
        slot = slotOf(slots, hashes[i], (slot + SLOT) & (slots.length - 1));
      }
      if (!slots[slot + 1]) {
        keys[this.keysEnd++] = this.count++;
        slots[slot] = hashes[i];
        slots[slot + 1] = this.keysEnd;
        for (let word = 0; word < size; word++) keys[this.keysEnd++] = waiting[from + word];
      }
      answers[this.answered++] = keys[slots[slot + 1] - 1];
      from += size;
    }
    this.waitingCount = this.waitingEnd = 0;
  }

  /** For the case that every label that waits is new. */
  private makeRoom(): void {
    const { waitingCount, slots: old } = this;
    const words = this.keysEnd + this.waitingEnd + waitingCount + 8;
    if (words > this.keys.length) this.keys = resized(this.keys, longer(words));
    if (this.answered + waitingCount > this.answers.length)
      this.answers = resized(this.answers, longer(this.answers.length));
    if (SLOT * (this.count + waitingCount) <= MAX_LOAD * old.length) return;
    const slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += SLOT) {
      if (!old[from + 1]) continue;
      let slot = firstSlot(slots, old[from]);
      while (slots[slot + 1]) slot = (slot + SLOT) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** The high bits of the hash keep their order as the table grows, so growing it runs through memory in order. */
function firstSlot(slots: Int32Array, hash: number): number {
  return (hash >>> (Math.clz32(slots.length) + 1)) & -SLOT;
}

/** The next slot from `first` on that is free or has this hash. */
function slotOf(slots: Int32Array, hash: number, first: number): number {
  let slot = first;
  while (slots[slot] !== hash && slots[slot + 1]) slot = (slot + SLOT) & (slots.length - 1);
  return slot;
}

/** In words, with the header. */
function keySize(header: number): number {
  return 1 + ((((header >> 1) << (header & 1)) + 3) >> 2);
}

function isSame(keys: Int32Array, at: number, others: Int32Array, from: number, size: number): boolean {
  for (let word = 0; word < size; word++) if (keys[at + word] !== others[from + word]) return false;
  return true;
}

function unpacker(keys: Int32Array): () => string[] {
  return () => {
    const labels: string[] = [];
    const codes: number[] = [];
    for (let at = 1; at < keys.length; at += keySize(keys[at]) + 1) {
      const [length, wide] = [keys[at] >> 1, keys[at] & 1];
      let label = '';
      for (let first = 0; first < length; first += PIECE) {
        codes.length = Math.min(PIECE, length - first);
        for (let i = 0; i < codes.length; i++) {
          const byte = (first + i) << wide;
          codes[i] = (keys[at + 1 + (byte >> 2)] >>> (8 * (byte & 3))) & (wide ? 0xffff : 0xff);
        }
        label += String.fromCharCode(...codes);
      }
      labels.push(label);
    }
    return labels;
  };
}
