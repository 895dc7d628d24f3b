// Event-driven simulation with a priority queue (a next-reaction method). The runs of a batch go one after another.

import { CpuBatch, CpuMethod, CpuNode } from '../../src/engines/events/cpu/layout';
import { Placement, Settings, State } from '../../src/engines/events/layout';
import { DEFERRED, handle, resetAttempts, startStay } from './attempts';
import { drawListStart } from './contact-list';
import { BATCH, batch, get, PLACEMENT_BYTES, placementsOf, SETTINGS, set, setting, stateAt } from './fields';
import { resetHeap } from './heap';
import { clearSwitches, queueTriggers, resetInterventions, startInterventions } from './interventions';
import { listAt, resetLists } from './lists';
import { frontCount, frontEvent, pop, resetQueue, startQueue } from './queue';
import { clearNodes, closeRun, openRun, placeNode, resetTallies, run, setWord, wordOf } from './run';
import { resetBuckets } from './simple/buckets';
import { resetCases } from './simple/cases';
import { advanceBuckets, placeInBuckets, resetDeltaStepping } from './simple/delta-stepping';
import { advancePassage, placeInPassage } from './simple/first-passage';
import { advanceSteps, resetStepLists, stepsOfRuns } from './simple/step-lists';
import { resetGapTable } from './simple/whole-steps';
import { fillFront, resetStaging } from './staging';
import { isActive } from './stay';

export { heapStart } from '../shared/heap';
export { isExhausted } from './heap';
export { describeOutput } from './run';

const ALMOST_DONE: f64 = 0.999999;

let slot: u32 = 0;
let isRunning = false;

export function settingsAddress(): usize {
  return SETTINGS;
}

export function batchAddress(): usize {
  return BATCH;
}

/** Puts every node in the default state, beside the start of its row. */
export function resetNodes(nodes: usize, offsets: usize, nodeCount: u32): void {
  for (let node: u32 = 0; node <= nodeCount; node++) {
    const own = nodes + 4 * CpuNode.WORDS * node;
    set<u64>(own, CpuNode.stayEnd, 0);
    set(own, CpuNode.word, 0);
    set(own, CpuNode.firstArc, load<u32>(offsets + 4 * node));
  }
}

export function beginBatch(heapStart: usize): void {
  resetHeap(heapStart);
  resetLists();
  resetQueue();
  resetStaging();
  resetTallies();
  resetAttempts();
  resetInterventions();
  if (batch(CpuBatch.method) !== CpuMethod.nextReaction) resetCases();
  resetBuckets();
  if (batch(CpuBatch.method) === CpuMethod.deltaStepping) resetDeltaStepping();
  if (batch(CpuBatch.method) === CpuMethod.stepLists) resetStepLists();
  resetGapTable();
  slot = 0;
  isRunning = run.hasOverrun = false;
}

/** Handles about `budget` events. Returns the share of the batch that is done, or −1 if a run will not end. */
export function advance(budget: i32): f64 {
  const finished = batch(CpuBatch.method) === CpuMethod.stepLists ? advanceSteps(budget) : advanceRuns(budget);
  if (finished < 0) return -1;
  if (u32(finished) === batch(CpuBatch.runCount)) return 1;
  return min(ALMOST_DONE, (f64(finished) + partialRuns()) / f64(batch(CpuBatch.runCount)));
}

/** Returns how many runs have finished, or −1. */
function advanceRuns(budget: i32): i32 {
  while (slot < batch(CpuBatch.runCount) && budget > 0) {
    if (!isRunning) budget -= start();
    isRunning = true;
    const method = batch(CpuBatch.method);
    if (method === CpuMethod.deltaStepping) budget = advanceBuckets(budget);
    else budget = method === CpuMethod.firstPassage ? advancePassage(budget) : handleEvents(budget);
    if (run.hasOverrun) return -1;
    if (budget > 0) finish();
  }
  return slot;
}

/** Returns what is left of the budget, which is more than 0 only if the run has ended. */
function handleEvents(budget: i32): i32 {
  for (; budget > 0; budget--) {
    if (frontCount() === 0 && !fillFront()) break;
    const event = frontEvent(0);
    pop();
    handle(event);
  }
  return budget;
}

/** How much of the time to the horizon the unfinished runs have behind them, in runs. */
function partialRuns(): f64 {
  if (setting(Settings.openEnded)) return 0;
  const horizon = max(1, f64(setting<u64>(Settings.horizon)));
  if (batch(CpuBatch.method) === CpuMethod.stepLists) return (f64(stepsOfRuns()) * 2 ** 32) / horizon;
  return isRunning ? f64(run.now) / horizon : 0;
}

/** Returns its cost, in events. */
function start(): i32 {
  openRun(slot);
  startQueue();
  clearSwitches();
  if (setting(Settings.temporal)) drawListStart();
  const first = placementsOf(slot);
  const end = placementsOf(slot + 1);
  for (let pair = first; pair < end; pair += PLACEMENT_BYTES) {
    placeNode(get(pair, Placement.node), get(pair, Placement.state));
    if (setting(Settings.queuesTriggers) && get(stateAt(get(pair, Placement.state)), State.infected))
      queueTriggers(get(pair, Placement.node), 1, false);
  }
  if (setting(Settings.interventionCount)) startInterventions();
  for (let pair = first; pair < end; pair += PLACEMENT_BYTES) {
    const node = get(pair, Placement.node);
    if (batch(CpuBatch.method) === CpuMethod.deltaStepping) placeInBuckets(node, get(pair, Placement.state));
    else if (batch(CpuBatch.method) === CpuMethod.firstPassage) placeInPassage(node, get(pair, Placement.state));
    else startStay(node);
  }
  if (!isActive(stateAt(setting(Settings.defaultState)))) return 1 + i32((end - first) / PLACEMENT_BYTES);
  for (let node: u32 = 0; node < setting(Settings.nodeCount); node++) {
    if (wordOf(node) !== 0) continue;
    setWord(node, 0);
    startStay(node);
  }
  return setting(Settings.nodeCount);
}

function finish(): void {
  closeRun();
  clearNodes();
  listAt(DEFERRED, 0).clear();
  listAt(DEFERRED, 1).clear();
  isRunning = false;
  slot++;
}
