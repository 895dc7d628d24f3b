// A node that enters a state draws, from one stream, when it will leave (the first of competing exits) and every
// attempt that it will make till then (Poisson processes, thinned by weight).

import { CpuBatch, CpuNode } from '../../src/engines/events/cpu/layout';
import {
  EventKind,
  Exit,
  ExitKind,
  INDEX_BITS,
  LOG_LIMIT,
  NODE_PURPOSE,
  Process,
  Settings,
  State,
} from '../../src/engines/events/layout';
import { arcSteps, nextAttempt, openArcSteps } from './arc-steps';
import { drawListedContacts } from './contact-list';
import { antilog, delay, exponential, LOG_WORD, logQuantile, nextWord, pick, randomBlock, STREAM } from './draws';
import { batch, get, processAt, set, setting, table, tableAt } from './fields';
import { PREFETCHED } from './lists';
import { firstArcOf, nodeAt, run, STAY_BITS, wordOf } from './run';
import { enqueue, enqueueContact, NEVER, susceptibleFrom, targetOf } from './staging';
import { dueTime, endTime, STEP, stepOf } from './steps';

/** Whether a stay in this state has anything to draw. */
// @inline
export function isActive(state: usize): bool {
  return (
    get(state, State.exitsAt) !== get(state, State.exitsEnd) ||
    get(state, State.processesAt) !== get(state, State.processesEnd)
  );
}

/** Queues the end of the stay that `node` has just begun, and returns its time. `drawAttempts` must follow. */
// @inline
export function drawStay(node: u32, state: usize): u64 {
  const stay = wordOf(node) & STAY_BITS;
  randomBlock(STREAM, NODE_PURPOSE, node, stay, run.epoch);
  run.stays++;
  let end = NEVER;
  let to: u32 = 0;
  for (let at = get(state, State.exitsAt); at < get(state, State.exitsEnd); at += Exit.WORDS) {
    const exit = tableAt(at);
    const kind = get<ExitKind>(exit, Exit.kind);
    const value = get(exit, Exit.value);
    const word = nextWord();
    let length = get<u64>(exit, Exit.value);
    if (kind <= ExitKind.perNode) {
      const logMean = i32(kind === ExitKind.perNode ? table(value + node) : value);
      if (logMean >= LOG_LIMIT) continue;
      length = exponential(word, logMean);
    } else if (kind === ExitKind.period) {
      length = delay(logQuantile(value, word));
      if (setting(Settings.stepped)) length = max(STEP, stepOf(length + STEP / 2));
    } else if (kind === ExitKind.branch) {
      if (word < value) to = get(exit, Exit.to);
      continue;
    }
    if (run.now + length >= end) continue;
    end = run.now + length;
    to = get(exit, Exit.to);
  }
  if (end !== NEVER) {
    enqueue(endTime(end), node, stay | EventKind.stayEnd | to, node, 0, 0);
    if (setting(Settings.stepped)) end = stepOf(end + STEP - 1);
  }
  set<u64>(nodeAt(node), CpuNode.stayEnd, end);
  return end;
}

// @inline
export function drawAttempts(node: u32, state: usize, end: u64): void {
  for (let at = get(state, State.processesAt); at < get(state, State.processesEnd); at++) {
    const process = processAt(table(at));
    const tag = (wordOf(node) & STAY_BITS) | table(at);
    if (!get(process, Process.isSpontaneous)) {
      drawContacts(node, process, tag, end);
      continue;
    }
    const word = nextWord();
    const logMeansAt = get(process, Process.logMeansAt);
    const logMean = logMeansAt ? i32(table(logMeansAt + node)) : get<i32>(process, Process.logMean);
    scheduleOnArc(node, tag | EventKind.repeatingAttempt, node, word, logMean, word, end);
  }
}

/** Queues the next attempt on one arc. Waits are memoryless, so it can skip the time in which none could succeed. */
export function scheduleOnArc(target: u32, tag: u32, source: u32, nonce: u32, logMean: i32, word: u32, end: u64): void {
  const process = processAt(tag & INDEX_BITS);
  const earliestTime = susceptibleFrom(process, target);
  if (earliestTime >= end || logMean >= LOG_LIMIT) return;
  const time = earliestTime + exponential(word, logMean);
  if (time < end) enqueue(dueTime(time, process), target, tag, source, nonce, logMean);
}

// @inline
function logInverseWeight(index: u32): i32 {
  return setting(Settings.weighted) ? load<i32>(batch(CpuBatch.arcData) + 4 * index) : 0;
}

/** Costs at most about one step for each arc, however fast the contacts are, and less when they are slow. */
// @inline
function drawContacts(node: u32, process: usize, tag: u32, end: u64): void {
  const row = get(process, Process.firstRow) + node;
  const firstArc = row === node ? firstArcOf(node) : load<u32>(batch(CpuBatch.offsets) + 4 * row);
  const degree = (row === node ? firstArcOf(node + 1) : load<u32>(batch(CpuBatch.offsets) + 4 * row, 4)) - firstArc;
  if (setting(Settings.temporal)) {
    if (degree > 0) drawListedContacts(node, process, tag, end, firstArc, degree);
    return;
  }
  const least = logInverseWeight(setting(Settings.arcCount) + row);
  const logWait = get<i32>(process, Process.logMean) + least;
  if (degree === 0 || logWait >= LOG_LIMIT) return;
  if (end - run.now > antilog(logWait + setting<i32>(Settings.logRowStay))) {
    // The stay outlasts the mean wait on an arc: each arc gets its first attempt, which repeats as needed.
    let sum: u32 = 0;
    for (let arc = firstArc; arc < firstArc + degree; arc++) sum += wordOf(targetOf(arc));
    store<u32>(PREFETCHED, sum);
    const kind = setting(Settings.repeats) ? EventKind.repeatingAttempt : EventKind.attempt;
    for (let arc = firstArc; arc < firstArc + degree; arc++) {
      const word = nextWord();
      scheduleOnArc(
        targetOf(arc),
        tag | kind,
        node,
        word,
        get<i32>(process, Process.logMean) + logInverseWeight(arc),
        word,
        end,
      );
    }
    return;
  }
  if (openArcSteps(firstArc, degree, run.now, end, logWait)) {
    while (nextAttempt())
      enqueueContact(dueTime(arcSteps.time, process), arcSteps.arc, tag | EventKind.attempt, node, arcSteps.nonce);
    return;
  }
  // Most arcs carry no attempt: draw those of the whole row, as if every arc were its heaviest, and thin them.
  const logGap = logWait - i32(table(setting(Settings.logDegreesAt) + degree));
  for (let time = run.now + exponential(nextWord(), logGap); time < end; time += exponential(nextWord(), logGap)) {
    const nonce = nextWord();
    const arc = firstArc + pick(nonce, degree);
    if (setting(Settings.weighted) && u64(nextWord()) >= antilog(LOG_WORD + least - logInverseWeight(arc))) continue;
    enqueueContact(dueTime(time, process), arc, tag | EventKind.attempt, node, nonce);
  }
}
