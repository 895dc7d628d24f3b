// A sparse step by pushing (top-down): each source adds its lanes to the counts of its neighbours, so the cost follows
// the sources' arcs. An exposed node is then visited only if the first digits of its random numbers are all 0 in some
// lane, which a small probability needs. It serves models with one contact transition, by count, whose sources
// always have a chance to change, so that they are all in the active set.

import { Exposed, Header, Transition } from '../../src/engines/discrete/layout';
import { expandKey, SCHEDULE_BYTES, threefry } from '../shared/threefry';
import { get, set } from '../shared/words';
import { rotate, scrambled } from '../shared/xoshiro';
import { activateNeighbours } from './active';
import { countRows, noLanes, ROW, time } from './chunk';
import {
  exposed,
  exposedCapacity,
  exposedIndex,
  nodeCount,
  nodeList,
  outNeighbours,
  outOffsets,
  pushedTransition,
  transitionPurpose,
  vectors,
} from './globals';
import { addNode, blocksAt, drain } from './node-set';
import { planeAt } from './planes';
import { transposeTo } from './streams';
import { ofTransition, ofVector, tableData, tableOf } from './tables';

const EXPOSED_BYTES: usize = 4 * Exposed.WORDS;
/** More digits would cost more to draw than the visits that they save. */
const MOST_DIGITS: u32 = 8;
/** In a digit's truth table: its bit for a count of 1, and those for 1 to 3. */
const ONE_SOURCE: u32 = 0x20;
const FEW_SOURCES: u32 = 0xe0;

const schedule = memory.data(i32(SCHEDULE_BYTES), 64);
const streams = memory.data(64, 64);
/** For four nodes, a vector for each word of their lanes: those with one source, and those with two or three. */
const single = memory.data(64, 64);
const several = memory.data(64, 64);

/** Whether this step's counts are in the `Exposed` records. */
export let isPushed = false;
let listed: u32 = 0;
/** Record 0 stays empty, and stands for a node that is not exposed. */
let exposedEnd: usize = 0;

/** Adds to the active set the exposed nodes that may be infected in this step. */
export function activateExposed(active: usize): void {
  listed = 0;
  drain(active, (node: usize): void => set(nodeList, listed++, node));
  const blocks = active + blocksAt();
  let arcs: u64 = 0;
  for (let index: u32 = 0; index < listed; index++) {
    const node = get(nodeList, index);
    addNode(active, blocks, node);
    for (let vector: usize = 0; vector < vectors; vector++)
      if (v128.any_true(sourceLanes(node, vector))) arcs += get(outOffsets, node + 1) - get(outOffsets, node);
  }
  isPushed = min(arcs, u64(nodeCount) * vectors) <= u64(exposedCapacity);
  exposedEnd = exposed + EXPOSED_BYTES;
  memory.fill(exposed, 0, EXPOSED_BYTES);
  for (let vector: usize = 0; vector < vectors; vector++) {
    const first = exposedEnd;
    for (let index: u32 = 0; index < listed; index++) {
      const node = get(nodeList, index);
      const lanes = sourceLanes(node, vector);
      if (!v128.any_true(lanes)) continue;
      if (isPushed) push(node, vector, lanes);
      else activateNeighbours(active, blocks, node);
    }
    if (exposedEnd > first) activateLikely(first, vector, active);
  }
}

export function clearExposed(): void {
  for (let own = exposed + EXPOSED_BYTES; own < exposedEnd; own += EXPOSED_BYTES)
    set(exposedIndex, get(own, Exposed.item), 0);
  exposedEnd = 0;
  isPushed = false;
}

/** Writes the first nibble of a node's counts, unless one of them is too high for its record. */
// @inline
export function copyPushedCounts(node: usize, item: usize): bool {
  let overflows: u32 = 0;
  for (let vector: usize = 0; vector < vectors; vector++, item += 16) {
    const own = exposed + get(exposedIndex, node * vectors + vector);
    overflows |= get(own, Exposed.overflows);
    v128.store(countRows + item, v128.load(own, 4 * Exposed.ones));
    v128.store(countRows + item, v128.load(own, 4 * Exposed.twos), ROW);
    v128.store(countRows + item, noLanes(), 2 * ROW);
    v128.store(countRows + item, noLanes(), 3 * ROW);
  }
  return overflows === 0;
}

// @inline
function sourceLanes(node: usize, vector: usize): v128 {
  return v128.load(planeAt(node, 0) + 16 * vector);
}

// @inline
function push(source: u32, vector: usize, lanes: v128): void {
  const records = exposed;
  const stride = u32(vectors);
  let end = exposedEnd - records;
  for (let arc = get(outOffsets, source), last = get(outOffsets, source + 1); arc < last; arc++) {
    const node = get(outNeighbours, arc);
    const item = node * stride + u32(vector);
    const known = get(exposedIndex, item);
    const isNew = -u32(known === 0);
    const offset = known | (u32(end) & isNew);
    end += u32(EXPOSED_BYTES) & isNew;
    set(exposedIndex, item, offset);
    const own = records + offset;
    const before = records + known;
    const ones = v128.load(before, 4 * Exposed.ones);
    const twos = v128.load(before, 4 * Exposed.twos);
    const carry = v128.and(ones, lanes);
    v128.store(own, v128.xor(ones, lanes), 4 * Exposed.ones);
    v128.store(own, v128.xor(twos, carry), 4 * Exposed.twos);
    set(own, Exposed.overflows, get(before, Exposed.overflows) | u32(v128.any_true(v128.and(twos, carry))));
    set(own, Exposed.node, node);
    set(own, Exposed.item, item);
  }
  exposedEnd = records + end;
}

/** How many leading digits are 0 in every regime of a vector, for these counts. */
function zeroDigits(vector: usize, counts: u32): u32 {
  let digits = MOST_DIGITS;
  for (let regime: u32 = 0; regime < ofVector(vector, Header.regimeCount); regime++) {
    const truthTables = tableData(tableOf(vector, regime), pushedTransition);
    for (let digit: u32 = 0; digit < digits; digit++) if (get(truthTables, digit) & counts) digits = digit;
  }
  return digits;
}

/** Draws what bernoulli.ts would, for the records of one vector. */
function activateLikely(first: usize, vector: usize, active: usize): void {
  memory.fill(exposedEnd, 0, 3 * EXPOSED_BYTES);
  const singleDigits = zeroDigits(vector, ONE_SOURCE);
  const severalDigits = zeroDigits(vector, FEW_SOURCES);
  const blocks = active + blocksAt();
  const number = i32x4.splat(ofVector(vector, Header.number));
  const trial = i32x4.splat(256 * ofTransition(pushedTransition, Transition.round));
  expandKey(schedule, ofVector(vector, Header.seedLow), ofVector(vector, Header.seedHigh), transitionPurpose, 0);
  for (let own = first; own < exposedEnd; own += 4 * EXPOSED_BYTES) {
    transposeField(streams, own, Exposed.node);
    const overflows = v128.load(streams, 16 * (Exposed.overflows - Exposed.node));
    threefry(streams, schedule, v128.load(streams), i32x4.splat(time), number, trial);
    transposeField(single, own, Exposed.ones);
    transposeField(several, own, Exposed.twos);
    const likely = i32x4.ne(v128.or(overflows, lanesBelow(severalDigits, singleDigits)), noLanes());
    for (let bits = i32x4.bitmask(likely); bits !== 0; bits &= bits - 1)
      addNode(active, blocks, get(own + ctz(bits) * EXPOSED_BYTES, Exposed.node));
  }
}

// @inline
function transposeField(out: usize, own: usize, field: usize): void {
  const at = own + 4 * field;
  transposeTo(
    out,
    v128.load(at),
    v128.load(at, EXPOSED_BYTES),
    v128.load(at, 2 * EXPOSED_BYTES),
    v128.load(at, 3 * EXPOSED_BYTES),
  );
}

/** For each of four nodes, not 0 if a lane's random number starts with as many zeros as its probability. */
// @inline
function lanesBelow(severalDigits: u32, singleDigits: u32): v128 {
  let s0 = v128.load(streams, 0);
  let s1 = v128.load(streams, 16);
  let s2 = v128.load(streams, 32);
  let s3 = v128.load(streams, 48);
  let left = noLanes();
  for (let digit: u32 = 0; digit < singleDigits; digit++) {
    // Lanes with several sources have passed once their digits are over.
    const counts = i32x4.splat(-i32(digit < severalDigits));
    left = noLanes();
    for (let word: usize = 0; word < 64; word += 16) {
      const random = scrambled(s0, s3);
      const third = v128.xor(s2, s0);
      const fourth = v128.xor(s3, s1);
      s0 = v128.xor(s0, fourth);
      s2 = v128.xor(third, i32x4.shl(s1, 9));
      s1 = v128.xor(s1, third);
      s3 = rotate(fourth, 11);
      const ones = v128.andnot(v128.load(word, single), random);
      const twos = v128.andnot(v128.load(word, several), v128.and(random, counts));
      v128.store(word, ones, single);
      v128.store(word, twos, several);
      left = v128.or(left, v128.or(ones, twos));
    }
    if (digit >= 3 && !v128.any_true(left)) break;
  }
  return singleDigits > 0 ? left : i32x4(1, 1, 1, 1);
}
