import { doubled } from '../edge-buffer.ts';
import { checkSize } from '../limits.ts';

/** Numbers labels in the order in which they first appear. It hashes ranges of text, so a repeat makes no string. */
export class LabelTable {
  readonly labels: string[] = [];
  /** Open addressing; a slot is a hash and the label's number plus one. */
  private slots = new Int32Array(2 ** 11);
  private characters = new Uint16Array(1024);
  private offsets = new Uint32Array(1024);

  number(text: string, start = 0, end = text.length): number {
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    hash ^= hash >>> 15;
    const { slots } = this;
    let slot = (hash << 1) & (slots.length - 1);
    for (; slots[slot + 1]; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] === hash && this.equals(slots[slot + 1] - 1, text, start, end)) return slots[slot + 1] - 1;
    }
    const number = this.store(text, start, end);
    slots[slot] = hash;
    slots[slot + 1] = number + 1;
    if (4 * number > slots.length) this.rehash();
    return number;
  }

  private equals(number: number, text: string, start: number, end: number): boolean {
    const offset = this.offsets[number];
    if (this.offsets[number + 1] - offset !== end - start) return false;
    for (let at = start; at < end; at++) if (this.characters[offset + at - start] !== text.charCodeAt(at)) return false;
    return true;
  }

  private store(text: string, start: number, end: number): number {
    const number = this.labels.length;
    let offset = this.offsets[number];
    while (offset + end - start > this.characters.length) this.characters = doubled(this.characters);
    if (number + 2 > this.offsets.length) this.offsets = doubled(this.offsets);
    for (let at = start; at < end; at++) this.characters[offset++] = text.charCodeAt(at);
    this.offsets[number + 1] = offset;
    // A long slice would keep its whole block of the file in memory; joining copies it.
    this.labels.push(end - start < 13 ? text.slice(start, end) : [text[start], text.slice(start + 1, end)].join(''));
    return number;
  }

  private rehash(): void {
    checkSize('The file', this.labels.length, 0);
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (!old[from + 1]) continue;
      let slot = (old[from] << 1) & (slots.length - 1);
      while (slots[slot + 1]) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
