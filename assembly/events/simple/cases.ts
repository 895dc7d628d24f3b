// What the methods for a simple contagion share: a case's draws, which are those of ../stay.ts.

import { Exit, ExitKind, NODE_PURPOSE, Process, Settings, State } from '../../../src/engines/events/layout';
import { arcSteps, nextAttempt, openArcSteps } from '../arc-steps';
import { drawListedContacts } from '../contact-list';
import { antilog, delay, exponential, logQuantile, nextWord, pick, randomBlock, STREAM } from '../draws';
import { get, processAt, setting, stateAt, table, tableAt } from '../fields';
import { STEP, stepOf } from '../steps';
import { addAttempt, resetAttemptBuffer } from './attempt-buffer';
import { resetCaseColumns } from './case-columns';

export let caseState: u32 = 0;
export let recoveredState: u32 = 0;
export let exit: usize = 0;
export let logWait: i32 = 0;
export let longestByRow: u64 = 0;

export function resetCases(): void {
  resetAttemptBuffer();
  resetCaseColumns();
  caseState = get(processAt(0), Process.to);
  exit = tableAt(get(stateAt(caseState), State.exitsAt));
  recoveredState = get(exit, Exit.to);
  logWait = get<i32>(processAt(0), Process.logMean);
  longestByRow = antilog(logWait + setting<i32>(Settings.logRowStay));
}

/** Adds the attempts of a node that is infected now, and returns the end of its stay. */
export function drawCase(node: u32, stay: u32, now: u64, firstArc: u32, degree: u32): u64 {
  randomBlock(STREAM, NODE_PURPOSE, node, stay, 0);
  let end = now + drawLength(nextWord());
  if (setting(Settings.stepped)) end = stepOf(end + STEP - 1);
  if (degree === 0) return end;
  if (setting(Settings.temporal)) drawListedContacts(node, processAt(0), 0, end, firstArc, degree);
  else if (end - now > longestByRow) {
    for (let arc = firstArc; arc < firstArc + degree; arc++) {
      const time = now + exponential(nextWord(), logWait);
      if (time < end) addAttempt(time, arc);
    }
  } else if (openArcSteps(firstArc, degree, now, end, logWait)) {
    while (nextAttempt()) addAttempt(arcSteps.time, arcSteps.arc);
  } else {
    const logGap = logWait - i32(table(setting(Settings.logDegreesAt) + degree));
    for (let time = now + exponential(nextWord(), logGap); time < end; time += exponential(nextWord(), logGap))
      addAttempt(time, firstArc + pick(nextWord(), degree));
  }
  return end;
}

// @inline
export function hasExponentialStays(): bool {
  return get<ExitKind>(exit, Exit.kind) === ExitKind.exponential;
}

// @inline
export function drawLength(word: u32): u64 {
  const kind = get<ExitKind>(exit, Exit.kind);
  if (kind === ExitKind.exponential) return exponential(word, get<i32>(exit, Exit.value));
  if (kind === ExitKind.fixed) return get<u64>(exit, Exit.value);
  const length = delay(logQuantile(get(exit, Exit.value), word));
  return setting(Settings.stepped) ? max(STEP, stepOf(length + STEP / 2)) : length;
}
