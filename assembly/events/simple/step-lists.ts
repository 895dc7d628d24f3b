// SIR and SIS in discrete time. Each step has a bucket with the targets of its attempts. Several runs go in lockstep,
// as one run on so many copies of the network, so that even small outbreaks make long loops. Their changes are counted
// by step, and become records at the end.
import { CpuBatch } from '../../../src/engines/events/cpu/layout';
import { Placement, Settings, STAY_UNIT } from '../../../src/engines/events/layout';
import { set as setWordAt, get as wordAt } from '../../shared/words';
import { batch, get, PLACEMENT_BYTES, placementsOf, setting } from '../fields';
import { allocate, allocateZeros, Growable } from '../heap';
import { PREFETCHED } from '../lists';
import { closeRun, isCached, openRun, run, tallyTransitions } from '../run';
import { bucketAt, CHUNK_WORDS, chunksInUse } from './buckets';
import { CASES, MAX_CASES, STAYS } from './case-columns';
import { caseState, recoveredState } from './cases';
import { drawCases, LENGTHS, resetStepDraws } from './step-draws';

/** In SIS, a node of one run. In SIR it is one byte, which is 1 once it is no longer susceptible. */
@unmanaged
class Stay {
  /** The last step at which it is a case or immune; 0 if it never was. */
  until: u32;
  number: u32;
}

/** Of one run in one step. */
@unmanaged
class Changes {
  infections: u32;
  recoveries: u32;
  reinfections: u32;
}

/** Clearing one node costs as much as filling this many bytes. */
const NODE_CLEARING_BYTES: u32 = 128;

const changes = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
let reinfects = false;
let nodes: usize = 0;
/** In SIR, a bit for each of `nodes`, which is all zeros between steps. */
let marks: usize = 0;
let touched: usize = 0;
let touchedCount: u32 = 0;
/** While fewer nodes have changed, only they are cleared after the runs. */
let mostTouched: u32 = 0;
/** The runs in progress, of which there may be none. */
let firstSlot: u32 = 0;
let runCount: u32 = 0;
let step: u32 = 0;
/** Of the last step. */
let attempts: u32 = 0;
let caseCount: u32 = 0;

export function resetStepLists(): void {
  reinfects = recoveredState === setting(Settings.defaultState);
  nodes = allocateZeros(nodeBytes(batch(CpuBatch.lockstepRuns)) + 64);
  marks = allocateZeros(reinfects ? 0 : nodeBytes(batch(CpuBatch.lockstepRuns)) / 8 + 8);
  mostTouched = u32(nodeBytes(batch(CpuBatch.lockstepRuns)) / NODE_CLEARING_BYTES);
  touched = allocate(4 * (mostTouched + MAX_CASES + 4));
  changes.capacity = firstSlot = runCount = touchedCount = caseCount = 0;
  resetStepDraws();
}

function nodeBytes(runs: u32): u64 {
  const count = (u64(runs - 1) << u64(batch(CpuBatch.nodeBits))) + setting(Settings.nodeCount);
  return reinfects ? count * offsetof<Stay>() : count;
}

// @inline
function stayOf(node: u32): Stay {
  return changetype<Stay>(nodes + node * offsetof<Stay>());
}

// @inline
function stepBytes(): u32 {
  return offsetof<Changes>() * (batch(CpuBatch.lockstepRuns) | 1);
}

// @inline
function lastStep(): u32 {
  return u32(setting<u64>(Settings.horizon) >> 32);
}

/** Does about `budget` events. Returns how many runs have finished, or −1 if one will not end. */
export function advanceSteps(budget: i32): i32 {
  while (budget > 0 && firstSlot < batch(CpuBatch.runCount) && !run.hasOverrun) {
    if (runCount === 0) budget -= start();
    else if (chunksInUse > 0 && step < lastStep()) budget -= takeStep();
    else budget -= finish();
  }
  return run.hasOverrun ? -1 : firstSlot;
}

/** The steps that the unfinished runs have taken between them. */
export function stepsOfRuns(): u64 {
  return u64(step) * runCount;
}

function start(): u32 {
  runCount = min(batch(CpuBatch.lockstepRuns), batch(CpuBatch.runCount) - firstSlot);
  step = attempts = 0;
  for (let slot: u32 = 0; slot < runCount; slot++) {
    const end = placementsOf(firstSlot + slot + 1);
    for (let pair = placementsOf(firstSlot + slot); pair < end; pair += PLACEMENT_BYTES) {
      const node = (slot << batch(CpuBatch.nodeBits)) | get(pair, Placement.node);
      if (reinfects) stayOf(node).until = u32.MAX_VALUE;
      else store<u8>(nodes + node, 1);
      if (get(pair, Placement.state) === caseState) setWordAt(CASES, caseCount++, node);
      else setWordAt(touched, min(touchedCount++, mostTouched), node);
      if (caseCount === MAX_CASES) infectCases();
    }
  }
  infectCases();
  return touchedCount;
}

function takeStep(): u32 {
  const bucket = bucketAt(++step);
  const size = u32(nodeBytes(runCount));
  const isInOrder = !reinfects && !isCached() && attempts > size / 64;
  for (attempts = 0; bucket.end; bucket.dropChunk()) {
    attempts += u32(bucket.end - bucket.start) / 4;
    if (caseCount + CHUNK_WORDS > MAX_CASES) infectCases();
    if (reinfects) findSusceptible(bucket.start, bucket.end);
    else if (isInOrder) markTargets(bucket.start, bucket.end);
    else findNeverInfected(bucket.start, bucket.end);
  }
  if (isInOrder) findMarked(size);
  infectCases();
  return 1 + attempts / 4;
}

function markTargets(first: usize, end: usize): void {
  const bits = marks;
  for (let at = first; at < end; at += 4) {
    const node = load<u32>(at);
    setWordAt(bits, node >> 5, wordAt(bits, node >> 5) | (1 << node));
  }
}

/** Many cases on a large network are taken in order of node, so that their rows are read in order too. */
function findMarked(size: u32): void {
  const states = nodes;
  for (let first: u32 = 0; first < size; first += 64) {
    let found = load<u64>(marks + first / 8);
    store<u64>(marks + first / 8, 0);
    for (let part: u32 = 0; part < 64; part += 16)
      found &= ~(u64(i8x16.bitmask(i8x16.neg(v128.load(states + first + part)))) << u64(part));
    if (caseCount + 64 > MAX_CASES) infectCases();
    let count = caseCount;
    for (; found !== 0; found &= found - 1) {
      store<u8>(states + first + u32(ctz(found)), 1);
      setWordAt(CASES, count++, first + u32(ctz(found)));
    }
    caseCount = count;
  }
}

function findNeverInfected(first: usize, end: usize): void {
  const states = nodes;
  let count = caseCount;
  for (let at = first; at < end; at += 4) {
    const node = load<u32>(at);
    const state = u32(load<u8>(states + node));
    store<u8>(states + node, 1);
    setWordAt(CASES, count, node);
    count += state ^ 1;
  }
  caseCount = count;
}

function findSusceptible(first: usize, end: usize): void {
  const now = step;
  let sum: u32 = 0;
  for (let at = first; at < end; at += 4) sum += stayOf(load<u32>(at)).until;
  store<u32>(PREFETCHED, sum);
  let count = caseCount;
  for (let at = first; at < end; at += 4) {
    const node = load<u32>(at);
    const until = stayOf(node).until;
    stayOf(node).until = max(until, now);
    setWordAt(CASES, count, node);
    count += u32(until < now);
  }
  caseCount = count;
}

function infectCases(): void {
  const count = caseCount;
  if (count === 0) return;
  if (reinfects) numberStays(count);
  else if (touchedCount < mostTouched) {
    for (let at: u32 = 0; at < 4 * count; at += 16) v128.store(touched + 4 * touchedCount + at, v128.load(at, CASES));
    touchedCount += count;
  }
  drawCases(count, step, firstSlot);
  const rowBytes = stepBytes();
  const nodeBits = batch(CpuBatch.nodeBits);
  // Recoveries past the horizon all go to the step after it.
  const most = lastStep() + 1 - step;
  changes.reserve(u64(step + min(batch(CpuBatch.bucketCount), most) + 1) * rowBytes);
  const row = changes.address + step * rowBytes;
  for (let at: u32 = 0; at < count; at++) {
    const own = row + offsetof<Changes>() * (wordAt(CASES, at) >> nodeBits);
    changetype<Changes>(own).infections++;
    changetype<Changes>(own + min(wordAt(LENGTHS, at), most) * rowBytes).recoveries++;
  }
  for (let at: u32 = 0; reinfects && at < count; at++) {
    const node = wordAt(CASES, at);
    stayOf(node).until = step + wordAt(LENGTHS, at);
    changetype<Changes>(row + offsetof<Changes>() * (node >> nodeBits)).reinfections += u32(
      wordAt(STAYS, at) !== STAY_UNIT,
    );
  }
  caseCount = 0;
}

function numberStays(count: u32): void {
  let listed = min(touchedCount, mostTouched);
  for (let at: u32 = 0; at < count; at++) {
    const node = wordAt(CASES, at);
    const before = stayOf(node).number;
    // A node that has been a case has had a susceptible stay since.
    const number = before + (STAY_UNIT << u32(before !== 0));
    stayOf(node).number = number;
    setWordAt(STAYS, at, number);
    setWordAt(touched, listed, node);
    listed += u32(before === 0);
  }
  touchedCount = listed;
}

function finish(): u32 {
  for (let later = step + 1; chunksInUse > 0; later++) while (bucketAt(later).end) bucketAt(later).dropChunk();
  if (touchedCount >= mostTouched) memory.fill(nodes, 0, usize(nodeBytes(runCount)));
  else if (reinfects)
    for (let at: u32 = 0; at < touchedCount; at++) store<u64>(changetype<usize>(stayOf(wordAt(touched, at))), 0);
  else for (let at: u32 = 0; at < touchedCount; at++) store<u8>(nodes + wordAt(touched, at), 0);
  let steps: u32 = 0;
  for (let slot: u32 = 0; slot < runCount && !run.hasOverrun; slot++) steps += tallyRun(slot);
  firstSlot += runCount;
  runCount = touchedCount = 0;
  return steps / 4;
}

/** Clears the run's changes as it reads them, and returns how many steps it has. */
function tallyRun(slot: u32): u32 {
  openRun(firstSlot + slot);
  const susceptible = setting(Settings.defaultState);
  const end = placementsOf(firstSlot + slot + 1);
  for (let pair = placementsOf(firstSlot + slot); pair < end; pair += PLACEMENT_BYTES) {
    const isCase = u32(get(pair, Placement.state) === caseState);
    tallyTransitions(susceptible, get(pair, Placement.state), isCase, 1, isCase);
  }
  run.incidence = 0;
  let time: u32 = 0;
  for (let at = changes.address + offsetof<Changes>() * slot; run.cases > 0 && time < lastStep(); ) {
    at += stepBytes();
    const own = changetype<Changes>(at);
    run.now = u64(++time) << 32;
    tallyTransitions(caseState, recoveredState, -1, own.recoveries, 0);
    tallyTransitions(susceptible, caseState, 1, own.infections, own.infections - own.reinfections);
    own.infections = own.recoveries = own.reinfections = 0;
  }
  run.hasOverrun = run.cases > 0 && setting(Settings.openEnded) !== 0;
  closeRun();
  return time;
}
