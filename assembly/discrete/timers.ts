// A timer holds the steps that a lane stays in its state after the coming one. It is zero in states without a period.

import { expandKey, SCHEDULE_BYTES, threefry } from '../shared/threefry';
import { addLanes, dropLanes, flowRows, itemNode, noLanes, planeRows, ROW, restlessRow, rowEnd, time } from './chunk';
import {
  moveAt,
  moveCount,
  periodPurpose,
  settingTable,
  stateAt,
  statePlanes,
  TIMER_FIXED,
  TIMER_NONE,
  tableData,
  timerPlanes,
  vectorAt,
  vectors,
} from './layout';

const random = memory.data(64, 64);
const schedule = memory.data(i32(SCHEDULE_BYTES), 64);
const entering = memory.data(16, 16);

/** The timer of a lane that enters a state. `placed` keeps a restart apart from a move at the same time. */
export function drawTimer(state: usize, node: usize, vector: usize, lane: u32, now: u32, placed: u32): u32 {
  const table = settingTable(vectorAt(vector), 0);
  const least = load<u32>(table + (moveCount + state) * 16);
  if (stateAt(state).timer === TIMER_FIXED) return least;
  const runs = vectorAt(vector);
  expandKey(schedule, runs.seedLow, runs.seedHigh, periodPurpose, 0);
  const run = i32x4.splat(runs.number * 128 + lane);
  threefry(random, schedule, i32x4.splat(i32(node)), i32x4.splat(now), run, i32x4.splat(placed));
  const uniform = (u64(load<u32>(random)) << 32) | u64(load<u32>(random, 16));
  // Thresholds fall, and the stay outlasts each one that is above the uniform number.
  const thresholds = tableData(table, moveCount + state);
  let low: u32 = 0;
  let high = load<u32>(table + (moveCount + state) * 16, 4);
  while (low < high) {
    const middle = (low + high) >> 1;
    if (uniform < rotl<u64>(load<u64>(thresholds + middle * 8), 32)) low = middle + 1;
    else high = middle;
  }
  return least + low;
}

/** Sets a lane's bit in each plane where `value` has a 1. */
export function setBits(firstPlane: usize, planeStride: usize, lane: u32, value: u32): void {
  for (let at = firstPlane + (lane >> 3); value > 0; value >>= 1, at += planeStride) {
    store<u8>(at, load<u8>(at) | u8((value & 1) << (lane & 7)));
  }
}

/** Counts down, and sets the timers of the lanes that moved. */
export function runTimers(): void {
  const timers = planeRows + statePlanes * ROW;
  const timersEnd = timers + timerPlanes * ROW;
  for (let item: usize = 0; item < rowEnd; item += 16) {
    let borrow = noLanes();
    for (let row = timers; row < timersEnd; row += ROW) borrow = v128.or(borrow, v128.load(row + item));
    addLanes(restlessRow + item, borrow);
    for (let row = timers; row < timersEnd; row += ROW) {
      const bits = v128.load(row + item);
      v128.store(row + item, v128.xor(bits, borrow));
      borrow = v128.andnot(borrow, bits);
    }
  }
  for (let move: usize = 0; move < moveCount; move++) {
    const shape = moveAt(move);
    const interrupts = !shape.onExpiry && stateAt(shape.from).timer !== TIMER_NONE;
    const starts = stateAt(shape.to).timer !== TIMER_NONE;
    if (!interrupts && !starts) continue;
    for (let item: usize = 0; item < rowEnd; item += 16) {
      const moved = v128.load(flowRows + move * ROW + item);
      if (!v128.any_true(moved)) continue;
      if (interrupts) for (let row = timers; row < timersEnd; row += ROW) dropLanes(row + item, moved);
      if (starts) startTimers(shape.to, item, moved, timers + item);
    }
  }
}

function startTimers(state: usize, item: usize, lanes: v128, timer: usize): void {
  const vector = (item / 16) % vectors;
  if (stateAt(state).timer === TIMER_FIXED) {
    for (let value = drawTimer(state, 0, vector, 0, 0, 0); value > 0; value >>= 1, timer += ROW) {
      if (value & 1) addLanes(timer, lanes);
    }
    return;
  }
  v128.store(entering, lanes);
  for (let word: u32 = 0; word < 4; word++) {
    for (let bits = load<u32>(entering + word * 4); bits !== 0; bits &= bits - 1) {
      const lane = word * 32 + ctz(bits);
      setBits(timer, ROW, lane, drawTimer(state, itemNode(item), vector, lane, time + 1, 0));
    }
  }
}
