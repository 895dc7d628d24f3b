// Bit-sliced Bernoulli trials: compares each lane's uniform number with its probability lazily, in blocks of binary
// digits. Only the items that still have an undecided lane go on to the next block.

import {
  BLOCK_DIGITS,
  CHUNK_NODES,
  FEWEST_FIRST_DIGITS,
  MOST_FIRST_DIGITS,
  Pass,
  Slot,
  SPECIAL_NIBBLES,
  SPECIAL_ROUNDS,
  SPECIAL_TABLES,
  Special,
} from '../../src/engines/discrete/cpu/layout';
import { DIGITS } from '../../src/engines/discrete/layout';
import { get } from '../shared/words';
import { rotate, scrambled } from '../shared/xoshiro';
import { field, listedItems, listedNodes, ROW, randomRows, runPass, setField } from './chunk';
import { compare } from './compare';
import { specialTables, tables, transitionPurpose } from './globals';
import { startStreams, transpose, transposeTo } from './streams';

/** A column for each word of the streams, by place in the list. */
const COLUMN: usize = 4 * CHUNK_NODES;
const states = memory.data(i32(4 * COLUMN), 64);
/** Each item's stream between blocks. The list's padding uses the spare vector at the end. */
const streamRow = memory.data(i32(ROW), 64);
/** The words of eight streams, before they are transposed. */
const words = memory.data(128 * MOST_FIRST_DIGITS, 64);
const PADDING = 16 * CHUNK_NODES;
/** For each round and the first two nibbles: how many more than the fewest digits its first block has. */
const extraDigits = memory.data(2 * 128, 64);

/** Adds to the round's row of successes, for the items in the first `listEnd` bytes of the list. */
export function draw(listEnd: usize, vector: usize, round: u32, nibble: u32): void {
  if (listEnd === 0) return;
  startStreams(states, listedNodes, listEnd, vector, transitionPurpose, round * 256 + nibble, COLUMN);
  const slot = specialSlot(round, nibble);
  const extra = extraDigits + 2 * round + min(nibble, 1);
  let digits = slot ? FEWEST_FIRST_DIGITS + u32(load<u8>(extra)) : BLOCK_DIGITS;
  for (let digit: u32 = 0; digit < u32(DIGITS) && listEnd > 0; digit += digits, digits = BLOCK_DIGITS) {
    v128.store(listEnd, i32x4.splat(PADDING), listedItems);
    v128.store(listEnd, i32x4.splat(PADDING), listedItems + 16);
    if (digit > 0) resume(listEnd);
    generate(listEnd, digits);
    setField(Pass.firstDigit, digit);
    setField(Pass.endDigit, digit + digits);
    const isSpecial = slot !== 0 && digit <= u32(MOST_FIRST_DIGITS);
    const kept = isSpecial ? runPass(slot, listEnd) : compare(listEnd, vector, round, nibble, digit);
    if (isSpecial && digit === 0) store<u8>(extra, betterDigits(digits, kept, listEnd) - FEWEST_FIRST_DIGITS);
    listEnd = kept;
  }
}

/** Two more digits leave about a third as many items. A second block costs about as much as six digits. */
// @inline
function betterDigits(digits: u32, kept: usize, listed: usize): u32 {
  if (kept * 8 > listed * 5) return min<u32>(digits + 2, MOST_FIRST_DIGITS);
  return kept * 7 < listed ? max<u32>(digits - 2, FEWEST_FIRST_DIGITS) : digits;
}

/** That of a comparison which the host has specialised on the current table, or 0. */
function specialSlot(round: u32, nibble: u32): u32 {
  if (round >= u32(SPECIAL_ROUNDS) || nibble >= u32(SPECIAL_NIBBLES)) return 0;
  const trial = round * SPECIAL_NIBBLES + nibble;
  const table = u32(field(Pass.table) - tables) / 4;
  for (let index: u32 = 0, own = specialTables; index < u32(SPECIAL_TABLES); index++, own += 4 * Special.WORDS) {
    if (get(own, Special.table) === table && (get(own, Special.trials) >> trial) & 1)
      return Slot.compare + index * SPECIAL_ROUNDS * SPECIAL_NIBBLES + trial;
  }
  return 0;
}

/** The address of the stream of the item at this offset in the list. */
// @inline
function streamOf(at: usize): usize {
  return streamRow + load<usize>(at, listedItems);
}

function resume(listEnd: usize): void {
  for (let at: usize = 0; at < listEnd; at += 16) {
    const a = v128.load(streamOf(at));
    const b = v128.load(streamOf(at + 4));
    const c = v128.load(streamOf(at + 8));
    const to = states + at;
    transpose(a, b, c, v128.load(streamOf(at + 12)), to, to + COLUMN, to + 2 * COLUMN, to + 3 * COLUMN);
  }
}

/** Fills the first rows of random digits. Each step of a stream waits for the last, so eight go side by side. */
function generate(listEnd: usize, digits: u32): void {
  const wordsEnd: usize = 128 * digits;
  for (let at: usize = 0; at < listEnd; at += 32) {
    let s0 = v128.load(at, states);
    let s1 = v128.load(at, states + COLUMN);
    let s2 = v128.load(at, states + 2 * COLUMN);
    let s3 = v128.load(at, states + 3 * COLUMN);
    let t0 = v128.load(at, states + 16);
    let t1 = v128.load(at, states + 16 + COLUMN);
    let t2 = v128.load(at, states + 16 + 2 * COLUMN);
    let t3 = v128.load(at, states + 16 + 3 * COLUMN);
    let out: usize = 0;
    do {
      v128.store(out, scrambled(s0, s3), words);
      s2 = v128.xor(s2, s0);
      s3 = v128.xor(s3, s1);
      s0 = v128.xor(s0, s3);
      let shifted = i32x4.shl(s1, 9);
      s1 = v128.xor(s1, s2);
      s2 = v128.xor(s2, shifted);
      s3 = rotate(s3, 11);
      v128.store(out, scrambled(t0, t3), words + 16);
      t2 = v128.xor(t2, t0);
      t3 = v128.xor(t3, t1);
      t0 = v128.xor(t0, t3);
      shifted = i32x4.shl(t1, 9);
      t1 = v128.xor(t1, t2);
      t2 = v128.xor(t2, shifted);
      t3 = rotate(t3, 11);
      out += 32;
    } while (out < wordsEnd);
    transpose(s0, s1, s2, s3, streamOf(at), streamOf(at + 4), streamOf(at + 8), streamOf(at + 12));
    transpose(t0, t1, t2, t3, streamOf(at + 16), streamOf(at + 20), streamOf(at + 24), streamOf(at + 28));
    for (let from: usize = 0, to = randomRows + 4 * at; from < wordsEnd; from += 128, to += ROW) {
      transposeDigit(to, from);
      transposeDigit(to + 64, from + 16);
    }
  }
}

// @inline
function transposeDigit(to: usize, from: usize): void {
  transposeTo(
    to,
    v128.load(from, words),
    v128.load(from, words + 32),
    v128.load(from, words + 64),
    v128.load(from, words + 96),
  );
}
