// Group prefetching, on the way into and out of the queue. On a large network the cost of an event is the wait for
// memory, and Wasm has no prefetch instruction. So events pass in groups, whose nodes are read in a loop with no
// branch, where the waits overlap.

import { CpuBatch, SHARED_NEIGHBOURS } from '../../src/engines/events/cpu/layout';
import { INDEX_BITS, IS_SOURCE, Process, Settings, Susceptible } from '../../src/engines/events/layout';
import { lookUp } from '../shared/shared-arrays';
import { batch, get, processAt, setting, table } from './fields';
import { DETAILS, EVENT_BYTES, Event, eventAt, PREFETCHED } from './lists';
import { belongsInFront, frontCount, frontEvent, putInBucket, refill, schedule } from './queue';
import { firstArcOf, run, stateIn, stayEndOf, wordOf } from './run';

export const NEVER: u64 = u64.MAX_VALUE;

const STAGE_EVENTS: u32 = 256;
const STAGE = memory.data(DETAILS + STAGE_EVENTS * EVENT_BYTES, 64);
/** The staged attempts, whose `target` still holds their arc. */
const CONTACTS = memory.data(STAGE_EVENTS * 4, 64);
const KEPT = memory.data(STAGE_EVENTS * 4, 64);

let stagedCount: u32 = 0;
let contactCount: u32 = 0;

export function resetStaging(): void {
  stagedCount = contactCount = 0;
}

// @inline
export function targetOf(arc: u32): u32 {
  return load<u32>(batch(CpuBatch.neighbours) + 4 * arc);
}

/** Replaces the arcs at these addresses by their targets. */
export function findTargetsOf(first: usize, end: usize, stride: usize): void {
  const neighbours = batch(CpuBatch.neighbours);
  if (neighbours === 0) lookUp(SHARED_NEIGHBOURS, first, end, stride);
  else for (let at = first; at < end; at += stride) store<u32>(at, load<u32>(neighbours + 4 * load<u32>(at)));
}

// @inline
export function whenSusceptible(process: usize, node: u32): Susceptible {
  return table(get(process, Process.rolesAt) + stateIn(wordOf(node))) & ~IS_SOURCE;
}

/** The time from which an attempt on `node` could succeed; `NEVER` if never. */
// @inline
export function susceptibleFrom(process: usize, node: u32): u64 {
  const susceptible = whenSusceptible(process, node);
  const later = max(run.now, stayEndOf(node) & -u64(susceptible === Susceptible.afterStay));
  return later | -u64(susceptible === Susceptible.never);
}

// @inline
export function enqueue(time: u64, target: u32, tag: u32, source: u32, nonce: u32, logMean: i32): void {
  if (time > setting<u64>(Settings.horizon) && !setting(Settings.openEnded)) return;
  if (stagedCount === STAGE_EVENTS) flushStaging();
  const event = belongsInFront(time) ? schedule(time) : eventAt(STAGE, stagedCount++);
  event.time = time;
  event.target = target;
  event.tag = tag;
  event.details.source = source;
  event.details.nonce = nonce;
  event.details.logMean = logMean;
}

/** Queues an attempt that does not repeat, unless it turns out that it cannot succeed. */
// @inline
export function enqueueContact(time: u64, arc: u32, tag: u32, source: u32, nonce: u32): void {
  if (time > setting<u64>(Settings.horizon) && !setting(Settings.openEnded)) return;
  const isSoon = belongsInFront(time);
  enqueue(time, isSoon ? targetOf(arc) : arc, tag, source, nonce, 0);
  if (!isSoon) store<Event>(CONTACTS + 4 * contactCount++, eventAt(STAGE, stagedCount - 1));
}

/** Returns false if there is no event left. */
export function fillFront(): bool {
  flushStaging();
  refill();
  let sum: u32 = 0;
  for (let index: u32 = 0; index < frontCount(); index++) {
    const node = frontEvent(index).target;
    sum += wordOf(node) + firstArcOf(node + 1);
  }
  store<u32>(PREFETCHED, sum);
  return frontCount() > 0;
}

export function flushStaging(): void {
  for (let index: u32 = 0; index < contactCount; index++) {
    const event = load<Event>(CONTACTS + 4 * index);
    event.target = targetOf(event.target);
  }
  let sum: u32 = 0;
  for (let index: u32 = 0; index < contactCount; index++) sum += wordOf(load<Event>(CONTACTS + 4 * index).target);
  store<u32>(PREFETCHED, sum);
  // An attempt that cannot succeed gets time 0, and is dropped. A branch here would often be mispredicted.
  for (let index: u32 = 0; index < contactCount; index++) {
    const event = load<Event>(CONTACTS + 4 * index);
    event.time &= -u64(susceptibleFrom(processAt(event.tag & INDEX_BITS), event.target) <= event.time);
  }
  let keptCount: u32 = 0;
  for (let index: u32 = 0; index < stagedCount; index++) {
    store<Event>(KEPT + 4 * keptCount, eventAt(STAGE, index));
    keptCount += u32(eventAt(STAGE, index).time !== 0);
  }
  for (let index: u32 = 0; index < keptCount; index++) putInBucket(load<Event>(KEPT + 4 * index));
  resetStaging();
}
