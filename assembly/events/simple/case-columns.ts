// New cases are drawn many at a time. These columns have a word for each.

import { CpuBatch } from '../../../src/engines/events/cpu/layout';
import { NODE_PURPOSE, Settings, STAY_UNIT } from '../../../src/engines/events/layout';
import { expandKey, SCHEDULE_BYTES, threefry } from '../../shared/threefry';
import { set } from '../../shared/words';
import { nextWords } from '../../shared/xoshiro';
import { batch, setting } from '../fields';

export const MAX_CASES: u32 = 768;
export const COLUMN: usize = 4 * MAX_CASES + 64;

/** Inputs: its node in a run, as `run << nodeBits | node`, and the number of its stay. */
export const CASES = memory.data(i32(COLUMN), 64);
export const STAYS = memory.data(i32(COLUMN), 64);
/** Node 0 of its run. */
export const COPIES = memory.data(i32(COLUMN), 64);
/** The arcs that it has yet to try. */
export const NEXT_ARCS = memory.data(i32(COLUMN), 64);
export const END_ARCS = memory.data(i32(COLUMN), 64);
/** The word that draws the length of its stay, and the four words of its stream after that. */
export const FIRST_WORDS = memory.data(i32(COLUMN), 64);
export const STREAMS = memory.data(i32(4 * COLUMN), 64);

const SCHEDULE = memory.data(i32(SCHEDULE_BYTES), 64);

export function resetCaseColumns(): void {
  expandKey(SCHEDULE, setting(Settings.key), setting(Settings.key + 1), NODE_PURPOSE, 0);
  for (let at: u32 = 0; at < MAX_CASES; at++) set(STAYS, at, STAY_UNIT);
}

// @inline
function nodeMask(): u32 {
  return u32((u64(1) << batch(CpuBatch.nodeBits)) - 1);
}

export function readRows(count: u32): void {
  const offsets = batch(CpuBatch.offsets);
  const mask = nodeMask();
  for (let at: usize = 0; at < 4 * count; at += 4) {
    const row = load<u64>(offsets + 4 * (load<u32>(at, CASES) & mask));
    store<u32>(at, u32(row), NEXT_ARCS);
    store<u32>(at, u32(row >> 32), END_ARCS);
  }
}

/** @param firstSlot The place in the batch of run 0. */
export function startStreams(count: u32, firstSlot: u32): void {
  const nodeBits = batch(CpuBatch.nodeBits);
  const firstRun = i32x4.splat(batch(CpuBatch.firstRun) + firstSlot);
  const mask = i32x4.splat(nodeMask());
  for (let at: usize = 0; at < 4 * count; at += 16) {
    const cases = v128.load(at, CASES);
    v128.store(at, v128.andnot(cases, mask), COPIES);
    const runs = i32x4.add(i32x4.shr_u(cases, nodeBits), firstRun);
    threefry(STREAMS + at, SCHEDULE, runs, v128.and(cases, mask), v128.load(at, STAYS), i32x4.splat(0), COLUMN);
    v128.store(at, nextWords(STREAMS + at, COLUMN), FIRST_WORDS);
  }
}
