// SIR as first-passage percolation, by Dijkstra's algorithm: an attempt is queued only if it is its target's earliest.
// A node's `stayEnd` holds the complement of that time, so that 0 stands for never, and all ones for an immune node.

import { CpuNode } from '../../../src/engines/events/cpu/layout';
import { Settings, STAY_UNIT } from '../../../src/engines/events/layout';
import { set, setting } from '../fields';
import { PREFETCHED } from '../lists';
import { belongsInFront, frontCount, frontEvent, pop, refill, schedule } from '../queue';
import { firstArcOf, nodeAt, run, stayEndOf, tallyTransitions, touchIf } from '../run';
import { ATTEMPT_BYTES, attemptAt, attemptBytes, clearAttempts, findTargets, soonest } from './attempt-buffer';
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
  const end = attemptBytes;
  let kept: usize = 0;
  let sum: u32 = 0;
  for (let at: usize = 0; at < end; at += ATTEMPT_BYTES) sum += firstArcOf(attemptAt(at).target);
  store<u32>(PREFETCHED, sum);
  for (let at: usize = 0; at < end; at += ATTEMPT_BYTES) {
    const key = keyOf(attemptAt(at).time);
    const node = attemptAt(at).target;
    const known = stayEndOf(node);
    const isEarliest = u32(~key > known) & u32(key <= last);
    set<u64>(nodeAt(node), CpuNode.stayEnd, known ^ ((known ^ ~key) & -u64(isEarliest)));
    touchIf(node, isEarliest & u32(known === 0));
    attemptAt(kept).time = key;
    attemptAt(kept).target = node;
    kept += isEarliest * ATTEMPT_BYTES;
  }
  return kept;
}
