// Bit-sliced countdown timers, drawn by inverse transform sampling. A timer holds the steps that a lane stays in its
// state after the coming one. It is zero in states without a period.

import {
  Entry,
  GUIDE_BITS,
  LANES,
  PROBABILITY_WORDS,
  State,
  Timer,
  Transition,
} from '../../src/engines/discrete/layout';
import { expandKeys, SCHEDULE_BYTES, threefry } from '../shared/threefry';
import { get } from '../shared/words';
import {
  addLanes,
  dropLanes,
  flowRows,
  itemRow,
  itemTable,
  mayChangeRow,
  noLanes,
  planeRows,
  ROW,
  rowEnd,
  time,
} from './chunk';
import { periodPurpose, statePlanes, timerPlanes, transitionCount } from './globals';
import { transposeTo } from './streams';
import { entryAt, ofState, ofTransition } from './tables';

/** Four words for each timer in the queue, by [four timers][word][timer]. */
const random = memory.data(2 * 16 * LANES + 64, 64);
const schedule = memory.data(i32(SCHEDULE_BYTES), 64);

/** Timers wait here to be drawn four at a time. */
@unmanaged
class Queued {
  /** As in `itemRow`, but with the run in place of its vector: node, run and seed. */
  node: u32;
  run: u32;
  seed: u64;
  /** The state's entry in its table, and that table. */
  entry: usize;
  table: usize;
  /** The vector of its first plane. */
  timer: usize;
  padding: u32;
}
const QUEUED_BYTES = offsetof<Queued>();
/** The queue is drawn once it has this many, so that there is always room for a vector's more. */
const QUEUE_BYTES: usize = QUEUED_BYTES * LANES;
const queue = memory.data(i32(2 * QUEUE_BYTES + 4 * QUEUED_BYTES), 64);
const origins = memory.data(64, 64);
let queuedBytes: usize = 0;

/**
 * Sets the timers of some lanes in one half of a vector, by the next call of `drawQueued` with the same last arguments.
 * `placed` is 1 for a placement and 0 for a transition, which keeps their random numbers apart.
 */
// @inline
export function queueTimers(
  state: usize,
  origin: v128,
  table: usize,
  half: u32,
  lanes: u64,
  timer: usize,
  stride: usize,
  now: u32,
  placed: u32,
): void {
  const firstRun = i32x4.extract_lane(origin, 1) * LANES + 64 * half;
  const entry = entryAt(table, transitionCount + state, 0);
  let at = queue + queuedBytes;
  for (; lanes !== 0; lanes &= lanes - 1, at += QUEUED_BYTES) {
    const own = changetype<Queued>(at);
    v128.store(at, origin);
    own.run = firstRun + u32(ctz(lanes));
    own.entry = entry;
    own.table = table;
    own.timer = timer;
  }
  queuedBytes = at - queue;
  if (queuedBytes >= QUEUE_BYTES) drawQueued(stride, now, placed);
}

export function drawQueued(stride: usize, now: u32, placed: u32): void {
  const end = queue + queuedBytes;
  for (let at = queue, out = random; at < end; at += 4 * QUEUED_BYTES, out += 64) {
    const a = v128.load(at);
    transposeTo(
      origins,
      a,
      v128.load(at, QUEUED_BYTES),
      v128.load(at, 2 * QUEUED_BYTES),
      v128.load(at, 3 * QUEUED_BYTES),
    );
    expandKeys(schedule, v128.load(origins, 32), v128.load(origins, 48), i32x4.splat(periodPurpose), noLanes());
    threefry(out, schedule, v128.load(origins), i32x4.splat(now), v128.load(origins, 16), i32x4.splat(placed));
  }
  for (let at = queue, index: usize = 0; at < end; at += QUEUED_BYTES, index += 4) {
    const own = changetype<Queued>(at);
    const words = random + index + 3 * (index & ~15);
    const value = timerOf(own.table, own.entry, load<u32>(words), load<u32>(words, 16));
    const byte = own.timer + ((own.run % LANES) >> 3);
    const bit = own.run & 7;
    // Most timers are short, and their planes need no branch on chance.
    addBit(byte, value, bit);
    if (timerPlanes > 1) addBit(byte + stride, value >> 1, bit);
    if (timerPlanes > 2) addBit(byte + 2 * stride, value >> 2, bit);
    if (timerPlanes > 3) addBit(byte + 3 * stride, value >> 3, bit);
    if (value >= 16) setBits(byte + 4 * stride, stride, bit, value >> 4);
  }
  queuedBytes = 0;
}

/** Survival probabilities fall, and it counts those above a 64-bit number. A guide table says where to start. */
// @inline
function timerOf(table: usize, entry: usize, high: u32, low: u32): u32 {
  const count = get(entry, Entry.timerCount);
  const probabilities = table + 4 * get(entry, Entry.data);
  const uniform = (u64(high) << 32) | u64(low);
  let above = count > 0 ? get(probabilities, PROBABILITY_WORDS * count + (high >> (32 - GUIDE_BITS))) : 0;
  while (above < count && uniform < rotl<u64>(load<u64>(probabilities + above * PROBABILITY_WORDS * 4), 32)) above++;
  return get(entry, Entry.leastTimer) + above;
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

/** Counts down with a ripple borrow, and sets the timers of the lanes that changed state. */
export function runTimers(): void {
  const timers = planeRows + statePlanes * ROW;
  const timersEnd = timers + timerPlanes * ROW;
  for (let item: usize = 0; item < rowEnd; item += 16) {
    let borrow = noLanes();
    for (let row = timers; row < timersEnd; row += ROW) borrow = v128.or(borrow, v128.load(row + item));
    addLanes(mayChangeRow + item, borrow);
    for (let row = timers; row < timersEnd; row += ROW) {
      const bits = v128.load(row + item);
      v128.store(row + item, v128.xor(bits, borrow));
      borrow = v128.andnot(borrow, bits);
    }
  }
  for (let transition: usize = 0; transition < transitionCount; transition++) {
    const to = ofTransition(transition, Transition.to);
    const timed = ofState(ofTransition(transition, Transition.from), State.timer) !== Timer.none;
    const interrupts = !ofTransition(transition, Transition.onExpiry) && timed;
    const starts = ofState(to, State.timer) !== Timer.none;
    if (!interrupts && !starts) continue;
    for (let item: usize = 0; item < rowEnd; item += 16) {
      const changed = v128.load(flowRows + transition * ROW + item);
      if (!v128.any_true(changed)) continue;
      if (interrupts) for (let row = timers; row < timersEnd; row += ROW) dropLanes(row + item, changed);
      if (starts) startTimers(to, item, changed, timers + item);
    }
  }
  drawQueued(ROW, time + 1, 0);
}

function startTimers(state: usize, item: usize, lanes: v128, timer: usize): void {
  // Periods are the same in every regime's table.
  const table = itemTable(item);
  if (ofState(state, State.timer) === Timer.fixed) {
    for (
      let value = load<u32>(entryAt(table, transitionCount + state, Entry.leastTimer));
      value > 0;
      value >>= 1, timer += ROW
    ) {
      if (value & 1) addLanes(timer, lanes);
    }
    return;
  }
  const origin = v128.load(item, itemRow);
  queueTimers(state, origin, table, 0, i64x2.extract_lane(lanes, 0), timer, ROW, time + 1, 0);
  queueTimers(state, origin, table, 1, i64x2.extract_lane(lanes, 1), timer, ROW, time + 1, 0);
}
