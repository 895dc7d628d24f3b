// SIR in continuous time as shortest paths, by Δ-stepping. Nodes wait in buckets of time, and are not sorted within
// one. A case's delays do not depend on when it is infected, so one that turns out to be earlier is just drawn again.
// A node's `stayEnd` is as in first-passage.ts.

import { CpuBatch, CpuNode } from '../../../src/engines/events/cpu/layout';
import { Settings } from '../../../src/engines/events/layout';
import { set as setWordAt } from '../../shared/words';
import { batch, get, set, setting } from '../fields';
import { PREFETCHED } from '../lists';
import { firstArcOf, isCached, nodeAt, run, wordOf } from '../run';
import { ATTEMPT_BYTES, Attempt, attemptAt, clearAttempts } from './attempt-buffer';
import { Bucket, bucketAt, CHUNK_WORDS, chunksInUse } from './buckets';
import { CASES, END_ARCS, MAX_CASES, NEXT_ARCS } from './case-columns';
import { caseState } from './cases';
import { drawExactly, ENDS, resetExactDraws, TIMES } from './exact-draws';
import { keepEarliestAttempts } from './first-passage';
import { keepStays, reserveStays, resetStayList, stayAt, tallyStays } from './stay-list';

/** A node's word is twice its place in the list of stays, from 1, plus this while its time has yet to be drawn from. */
const WAITS: u32 = 1;

/** A bucket is emptied in rounds, breadth first. Depth first, a dense core would be drawn many times over. */
const round = changetype<Bucket>(memory.data(offsetof<Bucket>(), 8));
let bucket: u64 = 0;

export function resetDeltaStepping(): void {
  resetStayList();
  resetExactDraws();
  round.end = round.limit = 0;
  bucket = 0;
}

export function placeInBuckets(node: u32, state: u32): void {
  set<u64>(nodeAt(node), CpuNode.stayEnd, u64.MAX_VALUE);
  set(nodeAt(node), CpuNode.word, WAITS);
  if (state === caseState) bucketAt(0).add(node);
}

/** Returns what is left of the budget, which is more than 0 only if the run has ended. */
export function advanceBuckets(budget: i32): i32 {
  while (budget > 0 && chunksInUse > 0) {
    if (!round.end) {
      while (!bucketAt(u32(bucket)).end) bucket++;
      bucketAt(u32(bucket)).moveTo(round);
      run.now = bucket << u64(batch(CpuBatch.bucketShift));
    }
    let count: u32 = 0;
    for (; round.end && count + CHUNK_WORDS <= MAX_CASES; round.dropChunk())
      count = findWaiting(round.start, round.end, count);
    infect(count);
    relaxAttempts();
    budget -= 1 + count;
  }
  if (budget <= 0) return budget;
  tallyStays();
  bucket = 0;
  return budget;
}

/** Adds to the `count` cases that there are. */
function findWaiting(first: usize, end: usize, count: u32): u32 {
  if (!isCached()) {
    let sum: u32 = 0;
    for (let at = first; at < end; at += 4) sum += wordOf(load<u32>(at)) + firstArcOf(load<u32>(at) + 1);
    store<u32>(PREFETCHED, sum);
  }
  const nodes = batch(CpuBatch.nodes);
  for (let at = first; at < end; at += 4) {
    const node = load<u32>(at);
    const word = get(nodeAt(node, nodes), CpuNode.word);
    set(nodeAt(node, nodes), CpuNode.word, word & ~WAITS);
    setWordAt(CASES, count, node);
    count += word & WAITS;
  }
  return count;
}

function infect(count: u32): void {
  const nodes = batch(CpuBatch.nodes);
  let listed = reserveStays(count);
  for (let at: usize = 0; at < 4 * count; at += 4) {
    const own = nodeAt(load<u32>(at, CASES), nodes);
    const word = get(own, CpuNode.word);
    listed += u32(word === 0);
    set(own, CpuNode.word, select<u32>(word, 2 * listed, word));
    store<u64>(2 * at, ~get<u64>(own, CpuNode.stayEnd), TIMES);
    store<u32>(at, get(own, CpuNode.firstArc), NEXT_ARCS);
    store<u32>(at, get(nodeAt(1, own), CpuNode.firstArc), END_ARCS);
  }
  keepStays(listed);
  drawExactly(count);
  for (let at: usize = 0; at < 4 * count; at += 4) {
    const own = nodeAt(load<u32>(at, CASES), nodes);
    const stay = stayAt(get(own, CpuNode.word) / 2 - 1);
    stay.start = ~get<u64>(own, CpuNode.stayEnd);
    stay.end = load<u64>(2 * at, ENDS);
  }
}

function relaxAttempts(): void {
  const kept = keepEarliestAttempts(setting<u64>(Settings.horizon));
  const nodes = batch(CpuBatch.nodes);
  const shift = u64(batch(CpuBatch.bucketShift));
  for (let at = changetype<usize>(attemptAt(0)), end = at + kept; at < end; at += ATTEMPT_BYTES) {
    const attempt = changetype<Attempt>(at);
    const own = nodeAt(attempt.target, nodes);
    set(own, CpuNode.word, get(own, CpuNode.word) | WAITS);
    bucketAt(u32(attempt.time >> shift)).add(attempt.target);
  }
  clearAttempts();
}
