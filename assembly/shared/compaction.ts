// Stream compaction, four words at a time: `v128.swizzle` with one of these orders moves some SIMD lanes to the front.
import { set } from './words';

const ORDERS = memory.data(256, 64);

export function fillCompactions(): void {
  for (let lanes: u32 = 0; lanes < 16; lanes++) {
    for (let left = lanes, at = 4 * lanes; left !== 0; left &= left - 1)
      set(ORDERS, at++, 0x03020100 + 0x04040404 * ctz(left));
  }
}

/** @param lanes A bit for each SIMD lane to keep. */
// @inline
export function compaction(lanes: u32): v128 {
  return v128.load(16 * lanes, ORDERS);
}
