// Compares each lane's uniform number with its own threshold, four binary digits to a round. Only the items that
// still have a tied lane go on to the next round.

import { addLanes, countRows, itemRow, itemTable, MAX_ITEMS, noLanes, ROW } from './chunk';
import { movePurpose, tableData } from './layout';
import { nextDigits, startStreams, transpose, transposeTo } from './streams';

const MAX_TERMS: usize = 64;
/** The lanes to decide; then those still tied. */
export const tiedRow = memory.data(i32(ROW), 64);
/** The lanes that fell below their threshold. */
export const wonRow = memory.data(i32(ROW), 64);
/** The lanes whose threshold depends on their count. */
export const countedRow = memory.data(i32(ROW), 64);
/** Two rows for each term: lanes that share a threshold, and that threshold. */
export const termRows = memory.data(i32(MAX_TERMS * 2 * ROW), 64);
/** The items to draw for, as words, with room to pad them to a multiple of four. */
export const itemList = memory.data(i32(MAX_ITEMS * 4 + 16), 64);
/** Each item's stream between rounds. Padding uses the spare vector at the end. */
const streamRow = memory.data(i32(ROW), 64);
const PADDING = MAX_ITEMS * 16;
/** Four digits for each place in the list. */
const random = memory.data(i32(MAX_ITEMS * 64), 64);
/** Streams and their words, with a SIMD lane for each of four places in the list. */
const states = memory.data(i32(MAX_ITEMS * 16), 64);
const words = memory.data(256, 64);
/** All 16 functions of the two low planes of a count, indexed by their truth tables. */
const lowFunctions = memory.data(256, 64);

/**
 * @param listEnd Bytes of `itemList` in use.
 * @param countedMove The move whose threshold is looked up by this nibble of the count, or −1.
 */
export function draw(listEnd: usize, pass: usize, terms: usize, countedMove: i32, nibble: usize): void {
  for (let block: usize = 0; block < 16 && listEnd > 0; block++) {
    v128.store(itemList + listEnd, i32x4.splat(i32(PADDING)));
    if (block === 0) start(listEnd, u32(pass * 256 + nibble));
    else resume(listEnd);
    generate(listEnd);
    listEnd = compare(listEnd, block, terms, countedMove, nibble);
  }
}

/** The address, in a row, of the item at this offset in the list. */
// @inline
function listed(row: usize, at: usize): usize {
  return row + load<usize>(at, itemList);
}

function start(listEnd: usize, trial: u32): void {
  for (let at: usize = 0; at < listEnd; at += 16) {
    const a = v128.load(listed(itemRow, at));
    const b = v128.load(listed(itemRow, at + 4));
    const c = v128.load(listed(itemRow, at + 8));
    startStreams(states + at * 4, movePurpose, trial, a, b, c, v128.load(listed(itemRow, at + 12)));
  }
}

function resume(listEnd: usize): void {
  for (let at: usize = 0; at < listEnd; at += 16) {
    const a = v128.load(listed(streamRow, at));
    const b = v128.load(listed(streamRow, at + 4));
    const c = v128.load(listed(streamRow, at + 8));
    transposeTo(states + at * 4, a, b, c, v128.load(listed(streamRow, at + 12)));
  }
}

// @inline
function transposeOut(from: usize, to0: usize, to1: usize, to2: usize, to3: usize): void {
  transpose(v128.load(from), v128.load(from, 16), v128.load(from, 32), v128.load(from, 48), to0, to1, to2, to3);
}

function generate(listEnd: usize): void {
  for (let at: usize = 0; at < listEnd; at += 16) {
    const state = states + at * 4;
    nextDigits(state, words);
    for (let digit: usize = 0, out = random + at * 16; digit < 256; digit += 64, out += 16) {
      transposeOut(words + digit, out, out + 64, out + 128, out + 192);
    }
    transposeOut(
      state,
      listed(streamRow, at),
      listed(streamRow, at + 4),
      listed(streamRow, at + 8),
      listed(streamRow, at + 12),
    );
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
    const drawn = at * 16;
    const tied0 = v128.load(item, tiedRow);
    const tied1 = v128.andnot(tied0, v128.xor(t0, v128.load(drawn, random)));
    const tied2 = v128.andnot(tied1, v128.xor(t1, v128.load(drawn, random + 16)));
    const tied3 = v128.andnot(tied2, v128.xor(t2, v128.load(drawn, random + 32)));
    const tied4 = v128.andnot(tied3, v128.xor(t3, v128.load(drawn, random + 48)));
    const early = v128.or(v128.and(t0, v128.xor(tied0, tied1)), v128.and(t1, v128.xor(tied1, tied2)));
    const late = v128.or(v128.and(t2, v128.xor(tied2, tied3)), v128.and(t3, v128.xor(tied3, tied4)));
    addLanes(wonRow + item, v128.or(early, late));
    v128.store(item, tied4, tiedRow);
    store<usize>(kept, item, itemList);
    kept += usize(v128.any_true(tied4)) * 4;
  }
  return kept;
}
