// A sparse step by pushing (top-down): each source adds its lanes to the counts of its neighbours, so the cost follows
// the sources' arcs. An exposed node is then visited only if the first digits of its random numbers are all 0 in some
// lane, which a small probability needs. It serves models with one contact transition, by count, whose sources
// always have a chance to change, so that they are all in the active set.

import { CHUNK_NODES, COUNT_ROWS } from '../../src/engines/discrete/cpu/layout';
import { Exposed, Header, Transition } from '../../src/engines/discrete/layout';
import { get, set } from '../shared/words';
import { activateQueued, queueNeighbours } from './active';
import { neighbourEnds, neighbourStarts, noLanes, ROW } from './chunk';
import {
  exposed,
  exposedCapacity,
  exposedIndex,
  nodeCount,
  nodeList,
  outOffsets,
  pushedTransition,
  transitionPurpose,
  vectors,
} from './globals';
import { findNeighbours } from './neighbours';
import { addNode, blocksAt, drain } from './node-set';
import { planeAt } from './planes';
import { ofTransition, ofVector, tableData, tableOf } from './tables';
import { keepZeros, MOST_TRIALS, places, startTrials, subjects, trying } from './trial-queue';

const EXPOSED_BYTES: usize = 4 * Exposed.WORDS;
/** More digits would cost more to draw than the visits that they save. */
const MOST_DIGITS: u32 = 8;
/** After so many, about a quarter of the trials are left. */
const STAGE_DIGITS: u32 = 2;
/** In a digit's truth table: its bit for a count of 1, and those for 1 to 3. */
const ONE_SOURCE: u32 = 0x20;
const FEW_SOURCES: u32 = 0xe0;

const pushing = memory.data(4 * CHUNK_NODES, 64);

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
    let waiting: u32 = 0;
    for (let index: u32 = 0; index < listed; index++) {
      const node = get(nodeList, index);
      if (!v128.any_true(sourceLanes(node, vector))) continue;
      if (isPushed) set(pushing, waiting++, node);
      else queueNeighbours(active, node);
      if (waiting === CHUNK_NODES) pushAll(waiting, vector);
      waiting %= CHUNK_NODES;
    }
    if (waiting > 0) pushAll(waiting, vector);
    if (exposedEnd === first) continue;
    activateLikely(first, vector, active, false);
    activateLikely(first, vector, active, true);
  }
  activateQueued(active);
}

function pushAll(count: u32, vector: usize): void {
  findNeighbours(pushing, count, false);
  for (let index: u32 = 0; index < count; index++)
    push(get(neighbourStarts, index), get(neighbourEnds, index), vector, sourceLanes(get(pushing, index), vector));
}

export function clearExposed(): void {
  for (let own = exposed + EXPOSED_BYTES; own < exposedEnd; own += EXPOSED_BYTES)
    set(exposedIndex, get(own, Exposed.item), 0);
  exposedEnd = 0;
  isPushed = false;
}

/** Writes the first nibble of a node's counts, unless one of them is too high for its record. */
// @inline
export function copyPushedCounts(node: usize, out: usize): bool {
  let overflows: u32 = 0;
  for (let vector: usize = 0; vector < vectors; vector++, out += COUNT_ROWS * ROW) {
    const own = exposed + get(exposedIndex, node * vectors + vector);
    overflows |= get(own, Exposed.overflows);
    v128.store(out, v128.load(own, 4 * Exposed.ones));
    v128.store(out, v128.load(own, 4 * Exposed.twos), ROW);
    v128.store(out, noLanes(), 2 * ROW);
    v128.store(out, noLanes(), 3 * ROW);
  }
  return overflows === 0;
}

// @inline
function sourceLanes(node: usize, vector: usize): v128 {
  return v128.load(planeAt(node, 0) + 16 * vector);
}

// @inline
function push(first: usize, last: usize, vector: usize, lanes: v128): void {
  const records = exposed;
  const stride = u32(vectors);
  let end = exposedEnd - records;
  for (let at = first; at < last; at += 4) {
    const node = load<u32>(at);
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

/** Draws what bernoulli.ts would, for the records of one vector: the lanes with one source, or those with several. */
function activateLikely(first: usize, vector: usize, active: usize, several: bool): void {
  const zeros = zeroDigits(vector, several ? FEW_SOURCES : ONE_SOURCE);
  const blocks = active + blocksAt();
  const last = exposedEnd;
  for (let own = first; own < last; ) {
    let end: usize = 0;
    for (; own < last && end < 4 * MOST_TRIALS; own += EXPOSED_BYTES) {
      const twos = v128.load(own, 4 * Exposed.twos);
      const lanes = several ? twos : v128.andnot(v128.load(own, 4 * Exposed.ones), twos);
      if (several && get(own, Exposed.overflows)) addNode(active, blocks, get(own, Exposed.node));
      store<u32>(end, get(own, Exposed.node), subjects);
      v128.store(4 * end, lanes, trying);
      end += 4 * usize(v128.any_true(lanes));
    }
    startTrials(end, vector, transitionPurpose, 256 * ofTransition(pushedTransition, Transition.round));
    for (let digit: u32 = 0; digit < zeros; digit += STAGE_DIGITS)
      end = keepZeros(end, min(STAGE_DIGITS, zeros - digit));
    for (let at: usize = 0; at < end; at += 4) addNode(active, blocks, load<u32>(load<usize>(at, places), subjects));
  }
}
