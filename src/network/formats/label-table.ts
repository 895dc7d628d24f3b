/** A slot is the label's number plus one, then three words of key. */
const SLOT = 4;
/** Latin-1 labels up to this long are their own key, so that finding one touches memory only once. */
const INLINE_LENGTH = 12;
const MAX_LOAD = 0.6;

/** Numbers labels in the order in which they first appear. It hashes ranges of text, so a repeat makes no string. */
export class LabelTable {
  readonly labels: string[] = [];
  private slots = new Int32Array(SLOT * 1024);

  number(text: string, start = 0, end = text.length): number {
    let inline = end - start <= INLINE_LENGTH;
    let a = 0;
    let b = 0;
    let c = 0;
    for (let at = start; at < end && inline; at++) {
      const code = text.charCodeAt(at);
      inline = code > 0 && code < 256;
      c = (c << 8) | (b >>> 24);
      b = (b << 8) | (a >>> 24);
      a = (a << 8) | code;
    }
    if (!inline) {
      // No inline key has a first word of 0 and a third of -1.
      [a, b, c] = [0, end - start, -1];
      for (let at = start; at < end; at++) b = Math.imul(b ^ text.charCodeAt(at), 0x01000193);
    }
    const { slots, labels } = this;
    let slot = firstSlot(slots, a, b, c);
    for (; slots[slot]; slot = (slot + SLOT) & (slots.length - 1)) {
      if (slots[slot + 1] !== a || slots[slot + 2] !== b || slots[slot + 3] !== c) continue;
      const number = slots[slot] - 1;
      if (inline || (labels[number].length === end - start && text.startsWith(labels[number], start))) return number;
    }
    // A long slice would keep its whole block of the file in memory; joining copies it.
    slots[slot] = labels.push(inline ? text.slice(start, end) : [text[start], text.slice(start + 1, end)].join(''));
    slots[slot + 1] = a;
    slots[slot + 2] = b;
    slots[slot + 3] = c;
    if (SLOT * labels.length > MAX_LOAD * slots.length) this.grow();
    return labels.length - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += SLOT) {
      if (!old[from]) continue;
      let slot = firstSlot(slots, old[from + 1], old[from + 2], old[from + 3]);
      while (slots[slot]) slot = (slot + SLOT) & (slots.length - 1);
      for (let word = 0; word < SLOT; word++) slots[slot + word] = old[from + word];
    }
    this.slots = slots;
  }
}

/** The high bits of the hash keep their order as the table grows, so growing it runs through memory in order. */
function firstSlot(slots: Int32Array, a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca77) ^ Math.imul(c, 0xc2b2ae3d);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x27d4eb2f) >>> (Math.clz32(slots.length) + 1)) & -SLOT;
}
