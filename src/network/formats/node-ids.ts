import type { EdgeBuffer } from '../edge-buffer.ts';
import { quote } from '../wording.ts';
import { LabelTable } from './label-table.ts';
import type { Reading } from './reading.ts';

/** Whole numbers below this are their own ids. Larger ones are hashed like text, which bounds the table of them. */
const DIRECT_IDS = 2 ** 25;
/** Labels are compared with each other for likely slips only up to this many. */
const CHECKED_LABELS = 200_000;
const ZERO = 48;

/** The nodes of a file that names them only in its edges. Ids are provisional until `renumber`. */
export class NodeIds {
  private readonly table = new LabelTable();
  private largest = -1;
  private readonly lone: number[] = [];

  /** A small whole number stands for itself; any other label, `007` too, gets a negative id. */
  id(text: string, start = 0, end = text.length): number {
    if (end - start > 8 || (text.charCodeAt(start) === ZERO && end - start > 1))
      return ~this.table.number(text, start, end);
    let value = 0;
    for (let at = start; at < end; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) return ~this.table.number(text, start, end);
      value = value * 10 + digit;
    }
    if (value >= DIRECT_IDS) return ~this.table.number(text, start, end);
    if (value > this.largest) this.largest = value;
    return value;
  }

  /** Keeps a node that may have no edge. */
  keep(id: number): void {
    this.lone.push(id);
  }

  /** Turns the ids in the buffers into indices: small whole numbers in order, then other labels as they appeared. */
  renumber(buffers: readonly EdgeBuffer[], reading: Reading): { nodeCount: number; labels?: string[] } {
    const ends = buffers
      .flatMap((buffer) => [buffer.view().sources, buffer.view().targets])
      .map(({ buffer, length }) => new Int32Array(buffer, 0, length));
    const indices = new Uint32Array(this.largest + 1);
    for (const ids of [...ends, Int32Array.from(this.lone)]) {
      for (let at = 0; at < ids.length; at++) if (ids[at] >= 0) indices[ids[at]] = 1;
    }
    const words = this.table.labels;
    if (words.length === 0 && !indices.includes(0)) return { nodeCount: indices.length };
    const numbers: string[] = [];
    for (let id = 0; id < indices.length; id++) if (indices[id]) indices[id] = numbers.push(String(id)) - 1;
    for (const ids of ends) {
      for (let at = 0; at < ids.length; at++) ids[at] = ids[at] < 0 ? numbers.length + ~ids[at] : indices[ids[at]];
    }
    const labels = numbers.concat(words);
    if (words.length > 0 && words.length <= CHECKED_LABELS) noteSlips(labels, words, reading);
    return { nodeCount: labels.length, labels };
  }
}

/** Labels are text, so these are distinct nodes; but they are seldom meant to be. */
function noteSlips(labels: readonly string[], words: readonly string[], reading: Reading): void {
  const strays = words.filter((word) => !/^[-+]?\d[\d.e+]*$/i.test(word));
  if (strays.length > 0 && strays.length <= labels.length / 20) {
    reading.notes.push(`Most labels are numbers, but ${quote(strays[0])} is not. It was read as a node.`);
  }
  const seen = new Map<string, string>();
  for (const label of labels.slice(0, CHECKED_LABELS).concat(words)) {
    const key = label
      .trim()
      .normalize()
      .toLowerCase()
      .replace(/^(\d+)\.0+$/, '$1');
    const twin = seen.get(key) ?? label;
    if (twin !== label) {
      reading.notes.push(
        `${quote(twin)} and ${quote(label)} were read as two nodes. If they are one, spell them alike.`,
      );
      return;
    }
    seen.set(key, label);
  }
}
