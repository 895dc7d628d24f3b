// Attempts gather here, so that their targets are looked up in a loop with no branch, where the waits for memory overlap.
import { Growable } from '../heap';
import { findTargetsOf } from '../staging';

@unmanaged
export class Attempt {
  /** Before it is rounded to a step. */
  time: u64;
  /** Its arc, until `findTargets`. */
  target: u32;
  padding: u32;
}
export const ATTEMPT_BYTES: usize = offsetof<Attempt>();

const attempts = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
export let attemptBytes: usize = 0;
/** The time of the first attempt in the buffer. */
export let soonest: u64 = u64.MAX_VALUE;

export function resetAttemptBuffer(): void {
  attempts.capacity = 0;
  clearAttempts();
}

// @inline
export function clearAttempts(): void {
  attemptBytes = 0;
  soonest = u64.MAX_VALUE;
}

// @inline
export function attemptAt(offset: usize): Attempt {
  return changetype<Attempt>(attempts.address + offset);
}

/** Makes room for so many more, and returns the address of the next. */
// @inline
export function reserveAttempts(count: u32): usize {
  attempts.reserve(u64(attemptBytes) + u64(count) * ATTEMPT_BYTES);
  return attempts.address + attemptBytes;
}

/** Takes in the attempts that have been written up to this address. It leaves `soonest` as it is. */
// @inline
export function keepAttempts(end: usize): void {
  attemptBytes = end - attempts.address;
}

// @inline
export function addAttempt(time: u64, arc: u32): void {
  if (attemptBytes === attempts.capacity) reserveAttempts(256);
  const attempt = attemptAt(attemptBytes);
  attempt.time = time;
  attempt.target = arc;
  attemptBytes += ATTEMPT_BYTES;
  soonest = min(soonest, time);
}

export function findTargets(): void {
  const first = attempts.address + offsetof<Attempt>('target');
  if (attemptBytes > 0) findTargetsOf(first, first + attemptBytes, ATTEMPT_BYTES);
}
