// Compares each lane's uniform number with its own threshold, four binary digits to a round. Only the items that
// still have a tied lane go on to the next round.

import { threefry } from '../shared/threefry';
import {
  addLanes,
  countRows,
  itemNode,
  itemSchedule,
  itemTable,
  itemWords,
  MAX_ITEMS,
  noLanes,
  ROW,
  time,
} from './chunk';
import { tableData } from './layout';

const MAX_TERMS: usize = 64;
/** The lanes to decide; then those still tied. */
export const tiedRow = memory.data(i32(ROW), 64);
/** The lanes that fell below their threshold. */
export const wonRow = memory.data(i32(ROW), 64);
/** The lanes whose threshold depends on their count. */
export const countedRow = memory.data(i32(ROW), 64);
/** Two rows for each term: lanes that share a threshold, and that threshold. */
export const termRows = memory.data(i32(MAX_TERMS * 2 * ROW), 64);
/** The items to draw for, as words. */
export const itemList = memory.data(i32(MAX_ITEMS * 4 + 4), 64);
const random = memory.data(i32(MAX_ITEMS * 64), 64);
/** All 16 functions of the two low planes of a count, indexed by their truth tables. */
const lowFunctions = memory.data(256, 64);

/**
 * @param listEnd Bytes of `itemList` in use.
 * @param countedMove The move whose threshold is looked up by this nibble of the count, or −1.
 */
export function draw(listEnd: usize, pass: usize, terms: usize, countedMove: i32, nibble: usize): void {
  for (let block: usize = 0; block < 16 && listEnd > 0; block++) {
    generate(listEnd, u32((pass << 16) | (nibble << 8) | block));
    listEnd = compare(listEnd, block, terms, countedMove, nibble);
  }
}

function generate(listEnd: usize, purpose: u32): void {
  const now = i32x4.splat(time);
  const use = i32x4.splat(purpose);
  for (let at: usize = 0; at < listEnd; at += 4) {
    const item = load<usize>(at, itemList);
    threefry(random + at * 16, itemSchedule(item), i32x4.splat(i32(itemNode(item))), now, itemWords(item), use);
  }
}

// @inline
function storeLowFunctions(c0: v128, c1: v128): void {
  const three = v128.and(c0, c1);
  const one = v128.xor(c0, three);
  const two = v128.xor(c1, three);
  const either = v128.xor(c0, c1);
  const any = v128.or(c0, c1);
  storeWithComplement(0, noLanes());
  storeWithComplement(2, one);
  storeWithComplement(4, two);
  storeWithComplement(6, either);
  storeWithComplement(8, three);
  storeWithComplement(10, c0);
  storeWithComplement(12, c1);
  storeWithComplement(14, any);
}

// @inline
function storeWithComplement(truthTable: usize, lanes: v128): void {
  v128.store(lowFunctions + truthTable * 16, lanes);
  v128.store(lowFunctions + (15 - truthTable) * 16, v128.not(lanes));
}

/** One digit of every lane's threshold, given the lanes with each value of the two high planes. */
// @inline
function lookUp(digit: usize, h0: v128, h1: v128, h2: v128, h3: v128): v128 {
  return v128.or(
    v128.or(
      v128.and(h0, v128.load(load<u8>(digit, 0), lowFunctions)),
      v128.and(h1, v128.load(load<u8>(digit, 1), lowFunctions)),
    ),
    v128.or(
      v128.and(h2, v128.load(load<u8>(digit, 2), lowFunctions)),
      v128.and(h3, v128.load(load<u8>(digit, 3), lowFunctions)),
    ),
  );
}

function compare(listEnd: usize, block: usize, terms: usize, countedMove: i32, nibble: usize): usize {
  const counts = countRows + nibble * 4 * ROW;
  const termsEnd = termRows + terms * 2 * ROW;
  const thresholdWord = ROW + (block >> 3) * 4;
  const shift = u32(block & 7) * 4;
  let kept: usize = 0;
  for (let at: usize = 0; at < listEnd; at += 4) {
    const item = load<usize>(at, itemList);
    let t0 = noLanes();
    let t1 = t0;
    let t2 = t0;
    let t3 = t0;
    if (countedMove >= 0) {
      storeLowFunctions(v128.load(counts + item), v128.load(counts + item, ROW));
      const lanes = v128.load(item, countedRow);
      const c2 = v128.load(counts + item, 2 * ROW);
      const upper = v128.and(lanes, v128.load(counts + item, 3 * ROW));
      const lower = v128.xor(lanes, upper);
      const h1 = v128.and(lower, c2);
      const h0 = v128.xor(lower, h1);
      const h3 = v128.and(upper, c2);
      const h2 = v128.xor(upper, h3);
      const digits = tableData(itemTable(item), countedMove) + nibble * 256 + block * 16;
      t0 = lookUp(digits, h0, h1, h2, h3);
      t1 = lookUp(digits + 4, h0, h1, h2, h3);
      t2 = lookUp(digits + 8, h0, h1, h2, h3);
      t3 = lookUp(digits + 12, h0, h1, h2, h3);
    }
    for (let term = termRows; term < termsEnd; term += 2 * ROW) {
      const lanes = v128.load(term + item);
      const digits = i32x4.splat(load<u32>(term + item + thresholdWord) << shift);
      t0 = v128.or(t0, v128.and(lanes, i32x4.shr_s(digits, 31)));
      t1 = v128.or(t1, v128.and(lanes, i32x4.shr_s(i32x4.shl(digits, 1), 31)));
      t2 = v128.or(t2, v128.and(lanes, i32x4.shr_s(i32x4.shl(digits, 2), 31)));
      t3 = v128.or(t3, v128.and(lanes, i32x4.shr_s(i32x4.shl(digits, 3), 31)));
    }
    // A lane is decided at the first digit that differs, and wins if that digit of its threshold is 1.
    const words = at * 16;
    const tied0 = v128.load(item, tiedRow);
    const tied1 = v128.andnot(tied0, v128.xor(t0, v128.load(words, random)));
    const tied2 = v128.andnot(tied1, v128.xor(t1, v128.load(words, random + 16)));
    const tied3 = v128.andnot(tied2, v128.xor(t2, v128.load(words, random + 32)));
    const tied4 = v128.andnot(tied3, v128.xor(t3, v128.load(words, random + 48)));
    const early = v128.or(v128.and(t0, v128.xor(tied0, tied1)), v128.and(t1, v128.xor(tied1, tied2)));
    const late = v128.or(v128.and(t2, v128.xor(tied2, tied3)), v128.and(t3, v128.xor(tied3, tied4)));
    addLanes(wonRow + item, v128.or(early, late));
    v128.store(item, tied4, tiedRow);
    store<usize>(kept, item, itemList);
    kept += usize(v128.any_true(tied4)) * 4;
  }
  return kept;
}
