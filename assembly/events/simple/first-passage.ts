// SIR as first-passage percolation, by Dijkstra's algorithm: an attempt is queued only if it is its target's earliest.
// A node's `stayEnd` holds the complement of that time, so that 0 stands for never, and all ones for an immune node.

import { CpuBatch, CpuNode } from '../../../src/engines/events/cpu/layout';
import { Settings, STAY_UNIT } from '../../../src/engines/events/layout';
import { batch, get, set, setting } from '../fields';
import { PREFETCHED } from '../lists';
import { belongsInFront, frontCount, frontEvent, pop, refill, schedule } from '../queue';
import { firstArcOf, isCached, nodeAt, run, setTouchedEnd, stayEndOf, tallyTransitions, touchedEnd } from '../run';
import { ATTEMPT_BYTES, Attempt, attemptAt, attemptBytes, clearAttempts, findTargets, soonest } from './attempt-buffer';
import { caseState, drawCase, recoveredState } from './cases';

const INFECTION: u32 = 0;
const RECOVERY: u32 = 1;

/** The queue's key for the time at which an attempt takes effect. In discrete time it is the step. */
// @inline
function keyOf(time: u64): u64 {
  return (time >> keyShift()) + setting(Settings.stepped);
}

// @inline
function keyShift(): u64 {
  return 32 * setting(Settings.stepped);
}

// @inline
function lastKey(): u64 {
  return setting(Settings.openEnded) ? u64.MAX_VALUE : setting<u64>(Settings.horizon) >> keyShift();
}

export function placeInPassage(node: u32, state: u32): void {
  set<u64>(nodeAt(node), CpuNode.stayEnd, u64.MAX_VALUE);
  if (state === caseState) infect(node);
}

/** Returns what is left of the budget, which is more than 0 only if the run has ended. */
export function advancePassage(budget: i32): i32 {
  for (; budget > 0; budget--) {
    if (frontCount() === 0 && !fillFront()) break;
    const event = frontEvent(0);
    const key = event.time;
    const node = event.target;
    const isRecovery = event.tag === RECOVERY;
    pop();
    if (!isRecovery && stayEndOf(node) !== ~key) continue;
    const time = key << keyShift();
    if (time > setting<u64>(Settings.horizon)) {
      run.hasOverrun = true;
      break;
    }
    run.now = time;
    if (isRecovery) {
      tallyTransitions(caseState, recoveredState, -1, 1, 0);
      continue;
    }
    tallyTransitions(setting(Settings.defaultState), caseState, 1, 1, 1);
    infect(node);
    if (attemptBytes > 0 && belongsInFront(keyOf(soonest))) queueAttempts();
  }
  return budget;
}

// @inline
function infect(node: u32): void {
  const end =
    drawCase(node, STAY_UNIT, run.now, firstArcOf(node), firstArcOf(node + 1) - firstArcOf(node)) >> keyShift();
  if (end <= lastKey()) queue(end, node, RECOVERY);
}

// @inline
function queue(key: u64, node: u32, tag: u32): void {
  const event = schedule(key);
  event.time = key;
  event.target = node;
  event.tag = tag;
}

function fillFront(): bool {
  if (attemptBytes > 0) queueAttempts();
  refill();
  let sum: u32 = 0;
  for (let index: u32 = 0; index < frontCount(); index++) {
    const event = frontEvent(index);
    const node = select<u32>(0, event.target, event.tag);
    sum += firstArcOf(node) + firstArcOf(node + 1);
  }
  store<u32>(PREFETCHED, sum);
  return frontCount() > 0;
}

function queueAttempts(): void {
  const kept = keepEarliestAttempts(lastKey());
  for (let at: usize = 0; at < kept; at += ATTEMPT_BYTES) queue(attemptAt(at).time, attemptAt(at).target, INFECTION);
  clearAttempts();
}

/**
 * Edge relaxation: keeps the attempts up to `last` that are their target's earliest, with keys in place of times.
 * Returns the bytes that they take at the start of the buffer.
 */
export function keepEarliestAttempts(last: u64): usize {
  findTargets();
  const nodes = batch(CpuBatch.nodes);
  const first = changetype<usize>(attemptAt(0));
  const end = first + attemptBytes;
  if (!isCached()) {
    let sum: u32 = 0;
    for (let at = first; at < end; at += ATTEMPT_BYTES) sum += firstArcOf(changetype<Attempt>(at).target);
    store<u32>(PREFETCHED, sum);
  }
  if (setting(Settings.stepped))
    for (let at = first; at < end; at += ATTEMPT_BYTES)
      changetype<Attempt>(at).time = keyOf(changetype<Attempt>(at).time);
  let kept = first;
  let touched = touchedEnd();
  for (let at = first; at < end; at += ATTEMPT_BYTES) {
    const key = changetype<Attempt>(at).time;
    const node = changetype<Attempt>(at).target;
    const known = get<u64>(nodeAt(node, nodes), CpuNode.stayEnd);
    const earliest = max(known, select<u64>(~key, 0, key <= last));
    set<u64>(nodeAt(node, nodes), CpuNode.stayEnd, earliest);
    const isEarliest = u32(earliest !== known);
    store<u32>(touched, node);
    touched += 4 * (isEarliest & u32(known === 0));
    changetype<Attempt>(kept).time = key;
    changetype<Attempt>(kept).target = node;
    kept += isEarliest * ATTEMPT_BYTES;
  }
  setTouchedEnd(touched);
  return kept - first;
}
