// In discrete time, the steps of a stay on one arc after another are a sequence of Bernoulli trials, and a geometric
// gap leads to the next success. The gap is the whole part of an exponential wait, whose fraction is the time in the step.

import { LONGEST_STEP_WAIT, Settings } from '../../src/engines/events/layout';
import { exponential, nextWord } from './draws';
import { setting } from './fields';

@unmanaged
class ArcSteps {
  /** Of the last attempt. */
  time: u64;
  arc: u32;
  nonce: u32;
  start: u64;
  steps: u32;
  endArc: u32;
  /** The next trial, in steps from the start of the stay on `arc`. */
  trial: u32;
  logWait: i32;
}

export const arcSteps = changetype<ArcSteps>(memory.data(offsetof<ArcSteps>(), 8));

/** Returns false if the attempts must be drawn in another way. */
// @inline
export function openArcSteps(firstArc: u32, degree: u32, start: u64, end: u64, logWait: i32): bool {
  if (!setting(Settings.byStep) || logWait >= LONGEST_STEP_WAIT) return false;
  arcSteps.arc = firstArc;
  arcSteps.endArc = firstArc + degree;
  arcSteps.start = start;
  arcSteps.steps = u32((end - start) >> 32);
  arcSteps.trial = 0;
  arcSteps.logWait = logWait;
  return true;
}

/** Returns false if there is none left. Unless attempts repeat, only the first on an arc is made. */
export function nextAttempt(): bool {
  arcSteps.nonce = nextWord();
  const wait = exponential(arcSteps.nonce, arcSteps.logWait);
  const trial = arcSteps.trial + u32(wait >> 32);
  const step = trial % arcSteps.steps;
  const skipped = trial / arcSteps.steps;
  if (skipped >= arcSteps.endArc - arcSteps.arc) return false;
  arcSteps.arc += skipped;
  arcSteps.time = arcSteps.start + (u64(step) << 32) + u64(u32(wait));
  arcSteps.trial = setting(Settings.repeats) ? step + 1 : arcSteps.steps;
  return true;
}
