// The state of the run in progress, and what is tallied as it changes.

import { CpuBatch, CpuNode, CpuOutput, TraceEntry } from '../../src/engines/events/cpu/layout';
import {
  NodeTally,
  Settings,
  STATE_BITS,
  STAY_UNIT,
  State,
  Summary,
  TOUCHED,
  WAITING,
  WAS_CASE,
} from '../../src/engines/events/layout';
import { batch, get, set, setting, stateAt, table } from './fields';
import { Growable } from './heap';

export const STAY_BITS: u32 = ~u32(STAY_UNIT - 1);

export const NO_NODE: u32 = 0xffff_ffff;

@unmanaged
class Run {
  peakTime: u64;
  /** When `cases` last changed. */
  lastChangeTime: u64;
  peak: u32;
  finalSize: u32;
  cases: u32;
  /** The next to be written. */
  record: u32;
  now: u64;
  recordTime: u64;
  /** How far into the contact list it starts. */
  listStart: u64;
  recordFraction: u32;
  incidence: u32;
  /** Its place in the batch. */
  slot: u32;
  /** How many stays have been drawn. */
  stays: u32;
  /** Counts the overflows of stay numbers, so that no random stream is used twice. */
  epoch: u32;
  /** How many times a waiting node has been woken. */
  wakes: u32;
  /** Whether a transition was due past the horizon. */
  hasOverrun: bool;
}

export const run = changetype<Run>(memory.data(offsetof<Run>() + 16, 16));
const COUNTS = memory.data(4 * (STATE_BITS + 1), 16);
/** The records of one run after another, and the changes in each group by record. */
const curves = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
const groups = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
const trace = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
let curveBytes: u32 = 0;
let recordCount: u32 = 0;
let traceLength: u32 = 0;
let touchedCount: u32 = 0;

export function resetTallies(): void {
  curves.capacity = groups.capacity = trace.capacity = 0;
  curveBytes = recordCount = traceLength = 0;
  memory.fill(batch(CpuBatch.layerTallies), 0, 8 * setting(Settings.layerCount));
  memory.fill(
    batch(CpuBatch.nodeTallies),
    0,
    setting(Settings.talliesNodes) * 4 * NodeTally.WORDS * setting(Settings.nodeCount),
  );
}

/** Fills in a `CpuOutput`. */
export function describeOutput(out: usize): void {
  set(out, CpuOutput.curves, curves.address);
  set(out, CpuOutput.curveBytes, curveBytes);
  set(out, CpuOutput.groups, groups.address);
  set(out, CpuOutput.groupBytes, recordCount * groupBytes());
  set(out, CpuOutput.trace, trace.address);
  set(out, CpuOutput.traceBytes, 4 * TraceEntry.WORDS * traceLength);
}

/** @param nodes A loop that stores can read it once, which V8 would not. */
// @inline
export function nodeAt(node: u32, nodes: usize = batch(CpuBatch.nodes)): usize {
  return nodes + 4 * CpuNode.WORDS * node;
}

/** The nodes and rows of a larger network do not stay in the caches. */
// @inline
export function isCached(): bool {
  return setting(Settings.nodeCount) <= 1 << 16;
}

// @inline
export function wordOf(node: u32): u32 {
  return get(nodeAt(node), CpuNode.word);
}

// @inline
export function stayEndOf(node: u32): u64 {
  return get<u64>(nodeAt(node), CpuNode.stayEnd);
}

// @inline
export function firstArcOf(node: u32): u32 {
  return get(nodeAt(node), CpuNode.firstArc);
}

// @inline
export function stateIn(word: u32): u32 {
  return (word & STATE_BITS) ^ setting(Settings.defaultState);
}

// @inline
export function setWord(node: u32, word: u32): void {
  if (!(wordOf(node) & TOUCHED)) store<u32>(batch(CpuBatch.touched) + 4 * touchedCount++, node);
  set(nodeAt(node), CpuNode.word, word | TOUCHED);
}

/** Methods that keep no flag in a node's word list the nodes that they touch from here on, and then give the new end. */
// @inline
export function touchedEnd(): usize {
  return batch(CpuBatch.touched) + 4 * touchedCount;
}

// @inline
export function setTouchedEnd(end: usize): void {
  touchedCount = u32(end - batch(CpuBatch.touched)) / 4;
}

/** Puts each node that the run has touched back in the default state. */
// @inline
export function clearNodes(): void {
  const nodes = batch(CpuBatch.nodes);
  for (let at: usize = batch(CpuBatch.touched), end = touchedEnd(); at < end; at += 4) {
    const own = nodeAt(load<u32>(at), nodes);
    set(own, CpuNode.word, 0);
    set<u64>(own, CpuNode.stayEnd, 0);
  }
  touchedCount = 0;
}

/** Starts the tallies of a run whose nodes are all in the default state. */
export function openRun(slot: u32): void {
  // Short loops beat `memory.fill`, which leaves Wasm.
  for (let at: usize = 0; at < offsetof<Run>(); at += 16) v128.store(changetype<usize>(run) + at, i32x4(0, 0, 0, 0));
  run.slot = slot;
  for (let state: u32 = 0; state < setting(Settings.stateCount); state++) store<u32>(COUNTS + 4 * state, 0);
  store<u32>(COUNTS + 4 * setting(Settings.defaultState), setting(Settings.nodeCount));
  reserveRecord();
}

export function closeRun(): void {
  updatePeak();
  writeRecord();
  const summary = batch(CpuBatch.summaries) + 4 * Summary.WORDS * run.slot;
  set<u64>(summary, Summary.peakTime, run.peakTime);
  set<u64>(summary, Summary.lastChangeTime, run.lastChangeTime);
  set(summary, Summary.peak, run.peak);
  set(summary, Summary.finalSize, run.finalSize);
  set(summary, Summary.cases, run.cases);
  set(summary, Summary.records, run.record);
}

/** Gives a node its initial state. */
export function placeNode(node: u32, state: u32): void {
  changeState(node, state);
  if (setting(Settings.groupCount) && get(stateAt(state), State.infected))
    addToGroup(node, setting(Settings.stateCount), -1);
  run.incidence = 0;
}

/** Returns the change in cases. */
// @inline
export function applyTransition(node: u32, state: u32, infector: u32): i32 {
  writeEarlierRecords();
  if (batch(CpuBatch.tracing)) traceTransition(node, state, infector);
  return changeState(node, state);
}

/** Tallies `count` nodes that each change the cases by `change`, and leaves the nodes as they are. */
// @inline
export function tallyTransitions(from: u32, to: u32, change: i32, count: u32, firstInfections: u32): void {
  writeEarlierRecords();
  add(COUNTS + 4 * from, -i32(count));
  add(COUNTS + 4 * to, count);
  changeCases(change * count);
  if (change > 0) run.incidence += count;
  run.finalSize += firstInfections;
}

// @inline
function writeEarlierRecords(): void {
  while (run.recordTime < run.now) {
    writeRecord();
    reserveRecord();
  }
}

// @inline
function changeCases(change: i32): void {
  // Transitions at one instant count together, so a peak is known only once time has moved on.
  if (run.now !== run.lastChangeTime) updatePeak();
  run.lastChangeTime = run.now;
  run.cases += change;
}

/** Counts a node that has left `from` for `to`, and returns the change in cases. */
// @inline
function countTransition(from: u32, to: u32): i32 {
  add(COUNTS + 4 * from, -1);
  add(COUNTS + 4 * to, 1);
  return get(stateAt(to), State.infected) - get(stateAt(from), State.infected);
}

// @inline
function changeState(node: u32, to: u32): i32 {
  let word = wordOf(node);
  const from = stateIn(word);
  const change = countTransition(from, to);
  if (change !== 0) changeCases(change);
  if (change > 0) {
    run.incidence++;
    run.finalSize += u32(!(word & WAS_CASE));
    if (setting(Settings.talliesNodes)) tallyInfection(node, !(word & WAS_CASE));
    word |= WAS_CASE;
  }
  if (setting(Settings.groupCount)) {
    addToGroup(node, from, -1);
    addToGroup(node, to, 1);
    if (change > 0) addToGroup(node, setting(Settings.stateCount), 1);
  }
  word = ((word & ~WAITING) ^ from ^ to) + STAY_UNIT;
  if (word < u32(STAY_UNIT)) run.epoch++;
  setWord(node, word);
  return change;
}

// @inline
function updatePeak(): void {
  if (run.cases <= run.peak) return;
  run.peak = run.cases;
  run.peakTime = run.lastChangeTime;
}

// @inline
function add(address: usize, amount: i32): void {
  store<i32>(address, load<i32>(address) + amount);
}

function groupBytes(): u32 {
  return 4 * (setting(Settings.stateCount) + 1) * setting(Settings.groupCount);
}

// @inline
function reserveRecord(): void {
  if (!setting(Settings.groupCount)) return;
  recordCount = max(recordCount, run.record + 1);
  groups.reserve(u64(recordCount) * groupBytes());
}

function writeRecord(): void {
  const bytes: u32 = 4 * setting(Settings.stateCount);
  if (curveBytes + bytes + 16 > curves.capacity) curves.reserve(u64(curveBytes) + bytes + 4096);
  const record = curves.address + curveBytes;
  for (let at: u32 = 0; at < bytes; at += 16) v128.store(record + at, v128.load(COUNTS + at));
  store<u32>(record + bytes, run.incidence);
  curveBytes += bytes + 4;
  run.incidence = 0;
  run.record++;
  run.recordFraction += setting(Settings.recordFraction);
  run.recordTime += setting<u64>(Settings.recordStep) + u64(run.recordFraction < setting(Settings.recordFraction));
}

function addToGroup(node: u32, row: u32, amount: i32): void {
  const cell = row * setting(Settings.groupCount) + table(setting(Settings.groupsAt) + node);
  add(groups.address + run.record * groupBytes() + 4 * cell, amount);
}

function tallyInfection(node: u32, isFirst: bool): void {
  const tally = batch(CpuBatch.nodeTallies) + 4 * NodeTally.WORDS * node;
  add(tally + 4 * NodeTally.infections, 1);
  if (!isFirst) return;
  add(tally + 4 * NodeTally.runsInfected, 1);
  const rounded = (((run.now << 1) >> u64(setting(Settings.tallyShift))) + 1) >> 1;
  set<u64>(tally, NodeTally.firstInfectionTime, get<u64>(tally, NodeTally.firstInfectionTime) + rounded);
}

function traceTransition(node: u32, state: u32, infector: u32): void {
  trace.reserve(u64(traceLength + 1) * 4 * TraceEntry.WORDS);
  const entry = trace.address + 4 * TraceEntry.WORDS * traceLength++;
  set<u64>(entry, TraceEntry.time, run.now);
  set(entry, TraceEntry.node, node);
  set(entry, TraceEntry.state, state);
  set(entry, TraceEntry.infector, infector);
  set(entry, TraceEntry.slot, run.slot);
}
