// Synchronous steps by multi-spin coding, of every node or only of the active ones.

import { Header, LANES, State, Tally, Transition } from '../../src/engines/discrete/layout';
import { activate } from './active';
import {
  addLanes,
  chunkNode,
  chunkNodes,
  chunkSize,
  clearRow,
  flipLanes,
  flowRows,
  MAX_ITEMS,
  mayChangeRow,
  planeRows,
  ROW,
  rowEnd,
  setChunkSize,
  setTime,
} from './chunk';
import { touchNeighbours } from './count';
import { decide } from './decide';
import {
  activeFlags,
  endNode,
  events,
  everPlanes,
  firstNode,
  flowCount,
  groupCount,
  nextSources,
  nodeCount,
  nodeSetBytes,
  nodeTallies,
  planeBytes,
  planeCount,
  pushedTransition,
  sourcePlanes,
  sources,
  statePlanes,
  swapSources,
  timerPlanes,
  transfer,
  transitionCount,
  vectors,
} from './globals';
import { activeSet, addNode, blocksAt, drain, touchedSet } from './node-set';
import { activatePlaced, touchAll } from './place';
import { planeAt } from './planes';
import { activateExposed, clearExposed, isPushed } from './push';
import { ofState, ofTransition, ofVector } from './tables';
import { flushTallies, TALLY_BLOCK, tallyChunk } from './tally';
import { tallyNodes } from './tally-nodes';
import { runTimers } from './timers';
import { listEvents } from './trace';

/** Source planes up to this size stay in the cache without help. */
const CACHED_BYTES: usize = 1 << 21;

/** A step that visits every node visits those from `firstNode` to before `endNode`. Other threads may have the rest. */
export function advance(from: u32, count: u32, sparse: bool, stale: bool, tallyBytes: usize): void {
  for (let step: u32 = 0; step < count; step++) {
    const tallies = transfer + step * tallyBytes;
    memory.fill(tallies, 0, tallyBytes);
    setTime(from + step);
    visitNodes(from + step, tallies, sparse, !sparse || (stale && step === 0));
    store<usize>(tallies + Tally.visited * 4, visited);
    flushTallies(tallies + Tally.flows * 4, visited);
    swapSources();
  }
}

// Of the step in progress.
let stepTallies: usize;
let activeNext: usize;
let capacity: usize;
let gathered: usize;
let visited: usize;

function visitNodes(time: u32, tallies: usize, sparse: bool, everyNode: bool): void {
  stepTallies = tallies;
  activeNext = sparse ? activeSet(time + 1) : 0;
  capacity = (MAX_ITEMS / vectors / TALLY_BLOCK) * TALLY_BLOCK;
  gathered = visited = 0;
  if (everyNode) {
    touchAll();
    if (sparse) memory.fill(activeFlags, 0, 2 * nodeSetBytes);
    for (let node = firstNode; node < endNode; node++) gather(node);
  } else {
    if (time === 0) activatePlaced();
    if (pushedTransition >= 0) activateExposed(activeSet(time));
    drain(activeSet(time), (node: usize): void => {
      addNode(touchedSet(), touchedSet() + blocksAt(), node);
      gather(node);
    });
  }
  if (gathered > 0) stepChunk(gathered, tallies);
  clearExposed();
}

// @inline
function gather(node: usize): void {
  store<usize>(chunkNodes + 4 * gathered++, node);
  visited++;
  if (gathered < capacity) return;
  stepChunk(gathered, stepTallies);
  gathered = 0;
}

function stepChunk(size: usize, tallies: usize): void {
  setChunkSize(size);
  if (!isPushed && nodeCount * sourcePlanes * planeBytes > CACHED_BYTES) touchNeighbours();
  loadPlanes();
  const paddedBytes = ((size + TALLY_BLOCK - 1) / TALLY_BLOCK) * TALLY_BLOCK * planeBytes;
  for (let flow: usize = 0; flow < flowCount; flow++) memory.fill(flowRows + flow * ROW, 0, paddedBytes);
  clearRow(mayChangeRow);
  let regimes: usize = 0;
  for (let vector: usize = 0; vector < vectors; vector++)
    regimes = max(regimes, usize(ofVector(vector, Header.regimeCount)));
  for (let regime: usize = 0; regime < regimes; regime++) decide(regime);

  applyTransitions();
  if (timerPlanes > 0) runTimers();
  if (activeNext !== 0) activate(activeNext);
  storePlanes();
  tallyChunk();
  if (groupCount > 0 || nodeTallies !== 0) tallyNodes(tallies + Tally.flows * 4 + flowCount * vectors * LANES * 4);
  if (events !== 0) listEvents();
}

function loadPlanes(): void {
  for (let plane: usize = 0; plane < planeCount; plane++) copyPlane(planeAt(0, plane), plane, false);
}

function storePlanes(): void {
  for (let plane: usize = 0; plane < planeCount; plane++) {
    copyPlane(planeAt(0, plane) + (plane < sourcePlanes ? nextSources - sources : 0), plane, true);
  }
}

/** Copies between a plane's row and the state in which node 0 has that plane at `base`. */
// @inline
function copyPlane(base: usize, plane: usize, storing: bool): void {
  const width = planeBytes;
  const stride = planeAt(1, plane) - planeAt(0, plane);
  const size = chunkSize;
  for (let index: usize = 0, item = planeRows + plane * ROW; index < size; index++) {
    for (let at = base + chunkNode(index) * stride, end = at + width; at < end; at += 16, item += 16) {
      if (storing) v128.store(at, v128.load(item));
      else v128.store(item, v128.load(at));
    }
  }
}

function applyTransitions(): void {
  const end = rowEnd;
  const ever = planeRows + (statePlanes + timerPlanes) * ROW;
  const firstInfections = flowRows + transitionCount * ROW;
  for (let transition: usize = 0; transition < transitionCount; transition++) {
    const flow = flowRows + transition * ROW;
    const from = ofState(ofTransition(transition, Transition.from), State.code);
    const to = ofState(ofTransition(transition, Transition.to), State.code);
    for (let flips = from ^ to; flips !== 0; flips &= flips - 1) {
      const plane = planeRows + ctz(flips) * ROW;
      for (let item: usize = 0; item < end; item += 16) flipLanes(plane + item, v128.load(flow + item));
    }
    if (everPlanes === 0 || !ofTransition(transition, Transition.infects)) continue;
    for (let item: usize = 0; item < end; item += 16) {
      const changed = v128.load(flow + item);
      addLanes(firstInfections + item, v128.andnot(changed, v128.load(ever + item)));
      addLanes(ever + item, changed);
    }
  }
}
