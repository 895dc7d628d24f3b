// Bit-sliced countdown timers, drawn by inverse transform sampling. A timer holds the steps that a lane stays in its
// state after the coming one. It is zero in states without a period.

import { CHUNK_NODES } from '../../src/engines/discrete/cpu/layout';
import {
  Entry,
  GUIDE_BITS,
  Header,
  LANES,
  PROBABILITY_WORDS,
  State,
  Timer,
  Transition,
} from '../../src/engines/discrete/layout';
import { expandKey, SCHEDULE_BYTES, threefry } from '../shared/threefry';
import { get, set } from '../shared/words';
import { addLanes, flowRows, itemNode, ROW, rowEnd, time } from './chunk';
import { periodPurpose, planeBytes, statePlanes, timerPlanes, transitionCount } from './globals';
import { planeAt } from './planes';
import { entryAt, ofState, ofTransition, ofVector, tableOf } from './tables';

/** Timers wait here to be drawn four at a time: the node and the lane of each, and then its two random words. */
export const MAX_QUEUED: u32 = 2 * CHUNK_NODES;
const COLUMN = 4 * MAX_QUEUED + 64;
const queuedNodes = memory.data(COLUMN, 64);
const queuedLanes = memory.data(COLUMN, 64);
const highWords = memory.data(COLUMN, 64);
const lowWords = memory.data(COLUMN, 64);
const block = memory.data(64, 64);
const schedule = memory.data(i32(SCHEDULE_BYTES), 64);

/** Half of an item's lanes, of which some have yet to be queued. */
@unmanaged
class Half {
  lanes: u64;
  node: u32;
  firstLane: u32;
}
const halves = memory.data((MAX_QUEUED + 1) * offsetof<Half>(), 64);

// @inline
export function queueTimer(place: u32, node: u32, lane: u32): void {
  set(queuedNodes, place, node);
  set(queuedLanes, place, lane);
}

/**
 * Sets the first timers in the queue, which are all for one state in one vector.
 * @param placed 1 for a placement and 0 for a transition, which keeps their random numbers apart.
 */
export function drawTimers(count: u32, state: u32, vector: usize, now: u32, placed: u32): void {
  const end: usize = 4 * count;
  expandKey(schedule, ofVector(vector, Header.seedLow), ofVector(vector, Header.seedHigh), periodPurpose, 0);
  const firstRun = i32x4.splat(ofVector(vector, Header.number) * LANES);
  for (let at: usize = 0; at < end; at += 16) {
    const runs = i32x4.add(firstRun, v128.load(at, queuedLanes));
    threefry(block, schedule, v128.load(at, queuedNodes), i32x4.splat(now), runs, i32x4.splat(placed));
    v128.store(at, v128.load(block), highWords);
    v128.store(at, v128.load(block, 16), lowWords);
  }
  // Periods are the same in every regime's table.
  const table = tableOf(vector, 0);
  const entry = entryAt(table, transitionCount + state, 0);
  const least = get(entry, Entry.leastTimer);
  const longer = get(entry, Entry.timerCount);
  const probabilities = table + 4 * get(entry, Entry.data);
  for (let at: usize = 0; at < end; at += 4) {
    const uniform = (u64(load<u32>(at, highWords)) << 32) | u64(load<u32>(at, lowWords));
    store<u32>(at, least + countAbove(probabilities, longer, uniform), highWords);
  }
  const first = planeAt(0, statePlanes) + 16 * vector;
  const nodeBytes = planeAt(1, statePlanes) - planeAt(0, statePlanes);
  const stride = planeBytes;
  const planes = timerPlanes;
  for (let at: usize = 0; at < end; at += 4) {
    const value = load<u32>(at, highWords);
    const lane = load<u32>(at, queuedLanes);
    const byte = first + load<u32>(at, queuedNodes) * nodeBytes + (lane >> 3);
    const bit = lane & 7;
    // Most timers are short, and their planes need no branch on chance.
    addBit(byte, value, bit);
    if (planes > 1) addBit(byte + stride, value >> 1, bit);
    if (planes > 2) addBit(byte + 2 * stride, value >> 2, bit);
    if (planes > 3) addBit(byte + 3 * stride, value >> 3, bit);
    if (value >= 16) setBits(byte + 4 * stride, stride, bit, value >> 4);
  }
}

/** Survival probabilities fall, and it counts those above a 64-bit number. A guide table says where to start. */
// @inline
function countAbove(probabilities: usize, count: u32, uniform: u64): u32 {
  let above = count > 0 ? get(probabilities, PROBABILITY_WORDS * count + u32(uniform >> (64 - GUIDE_BITS))) : 0;
  while (above < count && uniform < rotl<u64>(load<u64>(probabilities + above * PROBABILITY_WORDS * 4), 32)) above++;
  return above;
}

// @inline
function addBit(byte: usize, value: u32, bit: u32): void {
  store<u8>(byte, load<u8>(byte) | u8((value & 1) << bit));
}

/** Sets a lane's bit in each plane where `value` has a 1. */
export function setBits(firstPlane: usize, planeStride: usize, lane: u32, value: u32): void {
  for (let at = firstPlane + (lane >> 3); value > 0; value >>= 1, at += planeStride) {
    addBit(at, value, lane & 7);
  }
}

/** Sets the timers of the lanes that have just changed state. */
export function startTimers(vector: usize): void {
  for (let transition: usize = 0; transition < transitionCount; transition++) {
    const to = ofTransition(transition, Transition.to);
    const timer = ofState(to, State.timer);
    if (timer === Timer.fixed) startFixed(flowRows + transition * ROW, to, vector);
    else if (timer === Timer.drawn) startDrawn(flowRows + transition * ROW, to, vector);
  }
}

function startFixed(flow: usize, state: u32, vector: usize): void {
  const value = load<u32>(entryAt(tableOf(vector, 0), transitionCount + state, Entry.leastTimer));
  for (let bits = value; bits !== 0; bits &= bits - 1) {
    const plane = statePlanes + ctz(bits);
    const first = planeAt(0, plane) + 16 * vector;
    const nodeBytes = planeAt(1, plane) - planeAt(0, plane);
    for (let item: usize = 0; item < rowEnd; item += 16)
      addLanes(first + itemNode(item) * nodeBytes, v128.load(flow + item));
  }
}

/** Each turn takes one lane from every half that has any left, which needs no branch on chance. */
function startDrawn(flow: usize, state: u32, vector: usize): void {
  let end = halves;
  for (let at: usize = 0; at < rowEnd; at += 8)
    end = keepHalf(end, load<u64>(flow + at), itemNode(at & ~15), u32(8 * (at & 8)));
  let queued: u32 = 0;
  while (end > halves) {
    if (queued + u32((end - halves) / offsetof<Half>()) > MAX_QUEUED) {
      drawTimers(queued, state, vector, time + 1, 0);
      queued = 0;
    }
    let kept = halves;
    for (let at = halves; at < end; at += offsetof<Half>()) {
      const half = changetype<Half>(at);
      const lanes = half.lanes;
      const node = half.node;
      const firstLane = half.firstLane;
      queueTimer(queued++, node, firstLane + u32(ctz(lanes)));
      kept = keepHalf(kept, lanes & (lanes - 1), node, firstLane);
    }
    end = kept;
  }
  if (queued > 0) drawTimers(queued, state, vector, time + 1, 0);
}

// @inline
function keepHalf(at: usize, lanes: u64, node: u32, firstLane: u32): usize {
  const half = changetype<Half>(at);
  half.lanes = lanes;
  half.node = node;
  half.firstLane = firstLane;
  return at + offsetof<Half>() * usize(lanes !== 0);
}
