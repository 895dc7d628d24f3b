// Access to the records of src/engines/events/layout.ts. A record is held by its address.

import { CpuBatch } from '../../src/engines/events/cpu/layout';
import { Intervention, Placement, Process, Settings, State } from '../../src/engines/events/layout';

export const SETTINGS = memory.data(4 * Settings.WORDS, 8);
export const BATCH = memory.data(4 * CpuBatch.WORDS, 8);
export const PLACEMENT_BYTES: u32 = 4 * Placement.WORDS;

// @inline
export function get<T = u32>(record: usize, field: i32): T {
  return load<T>(record + 4 * field);
}

// @inline
export function set<T = u32>(record: usize, field: i32, value: T): void {
  store<T>(record + 4 * field, value);
}

// @inline
export function setting<T = u32>(field: Settings): T {
  return get<T>(SETTINGS, field);
}

// @inline
export function batch(field: CpuBatch): u32 {
  return get<u32>(BATCH, field);
}

/** Where a run's `Placement`s start. They end where those of the next start. */
// @inline
export function placementsOf(slot: u32): usize {
  return batch(CpuBatch.placements) + 4 * load<u32>(batch(CpuBatch.placements) + 4 * slot);
}

// @inline
export function tableAt(index: u32): usize {
  return batch(CpuBatch.tables) + 4 * index;
}

// @inline
export function table(index: u32): u32 {
  return load<u32>(tableAt(index));
}

// @inline
export function stateAt(state: u32): usize {
  return tableAt(setting(Settings.statesAt) + state * State.WORDS);
}

// @inline
export function processAt(process: u32): usize {
  return tableAt(setting(Settings.processesAt) + process * Process.WORDS);
}

// @inline
export function interventionAt(index: u32): usize {
  return tableAt(setting(Settings.interventionsAt) + index * Intervention.WORDS);
}
