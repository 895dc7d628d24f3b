// Synchronous steps by multi-spin coding, of every node or only of the active ones.

import { CHUNK_NODES, Pass, Slot } from '../../src/engines/discrete/cpu/layout';
import { LANES, Tally } from '../../src/engines/discrete/layout';
import { set } from '../shared/words';
import { activate } from './active';
import { chunkNodes, isSparse, runPass, setChunkSize, setField, setStep, time } from './chunk';
import { countAllSources, countsOf } from './count';
import { decide } from './decide';
import { findEdges } from './edges';
import {
  activeFlags,
  edgeClasses,
  endNode,
  events,
  firstNode,
  flowCount,
  groupCount,
  nextSources,
  nodeSetBytes,
  nodeTallies,
  planeBytes,
  planeCount,
  privatePlanes,
  pushedTransition,
  samplesNeighbours,
  sourcePlanes,
  sources,
  swapSources,
  timerPlanes,
  transfer,
  vectors,
} from './globals';
import { activeSet, addNode, blocksAt, drain, touchedSet } from './node-set';
import { activatePlaced, touchAll } from './place';
import { activateExposed, clearExposed } from './push';
import { chooseFilter } from './source-filter';
import { flushTallies, tallyChunk } from './tally';
import { tallyNodes } from './tally-nodes';
import { startTimers } from './timers';
import { listEvents } from './trace';

// Of the step in progress.
let groupFlows: usize;
let gathered: u32;
let visited: u32;

/** A step that visits every node visits those from `firstNode` to before `endNode`. Other threads may have the rest. */
export function advance(from: u32, count: u32, sparse: bool, stale: bool, tallyBytes: usize): void {
  setField(Pass.planeBytes, planeBytes);
  setField(Pass.sourceStride, sourcePlanes * planeBytes);
  setField(Pass.privateStride, (planeCount - sourcePlanes) * planeBytes);
  setField(Pass.countStride, countsOf(1, 0) - countsOf(0, 0));
  for (let step: u32 = 0; step < count; step++) {
    const tallies = transfer + step * tallyBytes;
    memory.fill(tallies, 0, tallyBytes);
    groupFlows = tallies + 4 * (Tally.flows + flowCount * vectors * LANES);
    setStep(from + step, sparse);
    setField(Pass.nextOffset, nextSources - sources);
    gathered = visited = 0;
    const visitsAll = !sparse || (stale && step === 0);
    chooseFilter(visitsAll && !samplesNeighbours);
    if (visitsAll) visitAll();
    else visitActive();
    set(tallies, Tally.visited, visited);
    flushTallies(tallies + Tally.flows * 4, visited);
    swapSources();
  }
}

function visitAll(): void {
  touchAll();
  if (isSparse) memory.fill(activeFlags, 0, 2 * nodeSetBytes);
  for (let first = u32(firstNode); first < u32(endNode); first += CHUNK_NODES) {
    const size = min<u32>(CHUNK_NODES, u32(endNode) - first);
    let nodes = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
    for (let at: usize = 0; at < 4 * size; at += 16, nodes = i32x4.add(nodes, i32x4.splat(4)))
      v128.store(at, nodes, chunkNodes);
    stepChunk(size);
  }
}

function visitActive(): void {
  if (time === 0) activatePlaced();
  if (pushedTransition >= 0) activateExposed(activeSet(time));
  drain(activeSet(time), (node: usize): void => {
    addNode(touchedSet(), touchedSet() + blocksAt(), node);
    set(chunkNodes, gathered++, u32(node));
    if (gathered === CHUNK_NODES) stepChunk(gathered);
  });
  if (gathered > 0) stepChunk(gathered);
  clearExposed();
}

function stepChunk(size: u32): void {
  setChunkSize(size);
  gathered = 0;
  visited += size;
  countAllSources();
  if (edgeClasses !== 0) findEdges();
  for (let vector: usize = 0; vector < vectors; vector++) {
    setField(Pass.sources, sources + 16 * vector);
    setField(Pass.privatePlanes, privatePlanes + 16 * vector);
    setField(Pass.counts, countsOf(0, vector));
    decide(vector);
    runPass(Slot.apply + u32(isSparse), 4 * size);
    if (timerPlanes > 0) startTimers(vector);
    tallyChunk(vector);
    if (groupCount > 0 || nodeTallies !== 0) tallyNodes(groupFlows);
    if (events !== 0 && vector === 0) listEvents();
  }
  if (isSparse) activate(activeSet(time + 1));
}
