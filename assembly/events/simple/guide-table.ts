// The whole steps in an exponential wait. A guide table gives them from the leading bits of most random words.
import { exponential } from '../draws';

const GUIDE_BITS: u32 = 13;
export const UNKNOWN: u32 = 0xffff;
/** For each start of a word, the steps of every such word if they agree. Then a mark of the mean that it is for. */
export const GUIDE_BYTES: i32 = (2 << GUIDE_BITS) + 4;

/** The table also serves the steps that a wait has begun, which are 1 more. */
export function fillGuide(table: usize, logMean: i32): void {
  if (load<i32>(table, GUIDE_BYTES - 4) === 2 * logMean + 1) return;
  store<i32>(table, 2 * logMean + 1, GUIDE_BYTES - 4);
  for (let cell: u32 = 0; cell < 1 << GUIDE_BITS; cell++) {
    const least = exponential(cell << (32 - GUIDE_BITS), logMean);
    const most = exponential(((cell + 1) << (32 - GUIDE_BITS)) - 1, logMean);
    // Rounding keeps waits from rising strictly with the word, but by far less than this slack.
    const steps = (least - (least >> 14)) >> 32;
    store<u16>(table + 2 * cell, steps === (most + (most >> 14)) >> 32 ? min<u64>(steps, UNKNOWN) : UNKNOWN);
  }
}

/** The offset of a word's entry. */
// @inline
export function guideCell(word: u32): usize {
  return 2 * (word >> (32 - GUIDE_BITS));
}
