// A Bernoulli trial on each arc: for weights, and to sample a neighbour by weighted reservoir sampling.

import { CHUNK_NODES, ChunkArc, Pass } from '../../src/engines/discrete/cpu/layout';
import { LIGHT_DEGREE, PROBABILITY_WORDS, Transition } from '../../src/engines/discrete/layout';
import { get, set } from '../shared/words';
import { drawArcTrials, highWords, lowWords, outcomeOf, trialOf } from './arc-trials';
import {
  addLanes,
  chunkNodes,
  chunkSize,
  field,
  isSparse,
  mayChangeRow,
  neighbourEnds,
  neighbourStarts,
  noLanes,
  rowEnd,
} from './chunk';
import { hasCandidates } from './count';
import { chunkArcs, inOffsets, planeBytes, sourcePlanes, sources } from './globals';
import { findEdgeClasses, findNeighbours, isCached, touch } from './neighbours';
import { isFiltered, sourceBit } from './source-filter';
import { ofTransition, tableData } from './tables';
import { MOST_TRIALS, subjects, trying } from './trial-queue';

const ARC_BYTES: usize = 4 * ChunkArc.WORDS;

/** The `ChunkArc` of each trial in the queue. */
const queued = memory.data(4 * MOST_TRIALS, 64);
/** Rows: the candidates, while their own row takes the outcome; and those that have met a source. */
const tried = memory.data(16 * CHUNK_NODES, 64);
const atRisk = memory.data(16 * CHUNK_NODES, 64);

let arcsEnd: usize = 0;

/** Lists the chunk's arcs once for all its vectors, whose loops then have no branch on a degree. */
export function findEdges(): void {
  findNeighbours(chunkNodes, chunkSize, true);
  const toClass = findEdgeClasses();
  const stride = u32(sourcePlanes * planeBytes);
  const keepsAll = u32(!isFiltered);
  let out = chunkArcs;
  for (let index: u32 = 0; index < chunkSize; index++) {
    const target = get(chunkNodes, index);
    let arc = get(inOffsets, target);
    if (get(inOffsets, target + 1) - arc > u32(LIGHT_DEGREE) && !canBeReached(target)) continue;
    for (let at = get(neighbourStarts, index), end = get(neighbourEnds, index); at < end; at += 4) {
      const node = load<u32>(at);
      set(out, ChunkArc.source, node * stride);
      set(out, ChunkArc.item, 16 * index);
      set(out, ChunkArc.edgeClass, load<u32>(at + toClass));
      set(out, ChunkArc.number, arc++);
      out += ARC_BYTES * (keepsAll ? 1 : sourceBit(node));
    }
  }
  arcsEnd = out;
  if (!isCached()) touch(sources, chunkArcs + 4 * ChunkArc.source, out, ARC_BYTES, 1);
}

function canBeReached(node: u32): bool {
  for (let source: usize = 0; source < sourcePlanes; source++) if (hasCandidates(node, source)) return true;
  return false;
}

/** Keeps in the row `candidates` the lanes that an edge from a source reaches, or with `sampling`, that sample one. */
export function keepReached(transition: usize, vector: usize, candidates: usize, sampling: bool): void {
  const plane = sources + ofTransition(transition, Transition.source) * planeBytes + 16 * vector;
  for (let item: usize = 0; item < rowEnd; item += 16) {
    v128.store(item, v128.load(candidates + item), tried);
    v128.store(item, noLanes(), atRisk);
    v128.store(candidates + item, noLanes());
  }
  let end: usize = 0;
  for (let arc = chunkArcs; arc < arcsEnd; ) {
    const last = min(arcsEnd, arc + (MOST_TRIALS - end / 4) * ARC_BYTES);
    end = sampling ? queueTrials(arc, last, end, plane, true) : queueTrials(arc, last, end, plane, false);
    arc = last;
    if (end < 2 * MOST_TRIALS && arc < arcsEnd) continue;
    readProbabilities(tableData(field(Pass.table), transition), end, plane);
    const survivors = drawArcTrials(end, vector, u32(transition));
    for (let at: usize = 0; at < survivors; at += 4) {
      const own = load<usize>(trialOf(at), queued);
      const outcome = candidates + get(own, ChunkArc.item);
      if (sampling) v128.store(outcome, v128.bitselect(fromSource(own, plane), v128.load(outcome), outcomeOf(at)));
      else addLanes(outcome, outcomeOf(at));
    }
    end = 0;
  }
}

// @inline
function fromSource(arc: usize, plane: usize): v128 {
  return v128.and(v128.load(get(arc, ChunkArc.item), tried), v128.load(plane + get(arc, ChunkArc.source)));
}

/** Adds the arcs that have a lane to try, and returns the new end of the queue. */
// @inline
function queueTrials(first: usize, last: usize, end: usize, plane: usize, sampling: bool): usize {
  for (let arc = first; arc < last; arc += ARC_BYTES) {
    let lanes = fromSource(arc, plane);
    if (sampling) {
      // Until a lane has met a source, its sample cannot be one, whatever is drawn.
      lanes = v128.or(lanes, v128.load(get(arc, ChunkArc.item), atRisk));
      v128.store(get(arc, ChunkArc.item), lanes, atRisk);
    }
    store<usize>(end, arc, queued);
    v128.store(4 * end, lanes, trying);
    end += 4 * usize(v128.any_true(lanes));
  }
  return end;
}

function readProbabilities(probabilities: usize, end: usize, plane: usize): void {
  for (let at: usize = 0; at < end; at += 4) {
    const arc = load<usize>(at, queued);
    const probability = probabilities + 4 * PROBABILITY_WORDS * get(arc, ChunkArc.edgeClass);
    store<u32>(at, get(arc, ChunkArc.number), subjects);
    store<u32>(at, load<u32>(probability), highWords);
    store<u32>(at, load<u32>(probability, 4), lowWords);
  }
  for (let at: usize = 0; isSparse && at < end; at += 4) {
    const arc = load<usize>(at, queued);
    if (load<u32>(at, highWords) | load<u32>(at, lowWords))
      addLanes(mayChangeRow + get(arc, ChunkArc.item), fromSource(arc, plane));
  }
}
