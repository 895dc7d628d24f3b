// Clears a batch, and scatters placements into its planes.

import {
  BLOCK_NODES,
  LANES,
  NODE_SETS,
  NodeTally,
  PLACEMENT_STATES,
  Placement,
  State,
  Timer,
} from '../../src/engines/discrete/layout';
import { fillCompactions } from '../shared/compaction';
import { activateQueued, queueNeighbours } from './active';
import { noLanes } from './chunk';
import {
  activeFlags,
  drawnLanes,
  drawnNodes,
  everPlanes,
  exposedIndex,
  nextSources,
  nodeCount,
  nodeSetBytes,
  nodeTallies,
  planeBytes,
  planeCount,
  privatePlanes,
  pushedTransition,
  setVectors,
  sourcePlanes,
  sources,
  statePlanes,
  timerPlanes,
  transfer,
} from './globals';
import { activeSet, addNode, blocksAt, drain, touchedSet } from './node-set';
import { planeAt } from './planes';
import { ofState } from './tables';
import { drawTimers, MAX_QUEUED, queueTimer, setBits } from './timers';

/** Whether a step has visited every node, so that the touched set is not kept. */
let isAllTouched = false;

export function touchAll(): void {
  isAllTouched = true;
}

/** For memory that may hold anything. */
export function clearAll(vectorCount: usize): void {
  fillCompactions();
  setVectors(vectorCount);
  memory.fill(drawnNodes, 0, nodeCount / 8 + 1);
  memory.fill(drawnLanes, 0, nodeCount);
  if (pushedTransition >= 0) memory.fill(exposedIndex, 0, 4 * nodeCount * vectorCount);
  isAllTouched = true;
  reset(vectorCount);
}

/** Clears what the last batch left. */
export function reset(vectorCount: usize): void {
  if (isAllTouched) {
    memory.fill(sources, 0, nodeCount * sourcePlanes * planeBytes);
    memory.fill(nextSources, 0, nodeCount * sourcePlanes * planeBytes);
    memory.fill(privatePlanes, 0, nodeCount * (planeCount - sourcePlanes) * planeBytes);
    memory.fill(activeFlags, 0, NODE_SETS * nodeSetBytes);
  } else {
    drain(touchedSet(), clearNode);
    for (let time: u32 = 0; time < 2; time++) drain(activeSet(time), clearNode);
  }
  isAllTouched = false;
  if (nodeTallies !== 0) memory.fill(nodeTallies, 0, nodeCount * NodeTally.WORDS * 4);
  setVectors(vectorCount);
}

function clearNode(node: usize): void {
  for (let plane: usize = 0; plane < planeCount; plane++) {
    for (let at = planeAt(node, plane), end = at + planeBytes; at < end; at += 16) {
      v128.store(at, noLanes());
      if (plane < sourcePlanes) v128.store(at + nextSources - sources, noLanes());
    }
  }
}

/** Placed nodes wait in the set of step 1. They make that of step 0, with the neighbours of those that are sources. */
export function activatePlaced(): void {
  drain(activeSet(1), (node: usize): void => {
    const set = activeSet(0);
    addNode(set, set + blocksAt(), node);
    if (pushedTransition >= 0) return;
    let lanes = noLanes();
    for (let at: usize = 0; at < sourcePlanes * planeBytes; at += 16)
      lanes = v128.or(lanes, v128.load(planeAt(node, 0) + at));
    if (v128.any_true(lanes)) queueNeighbours(set, node);
  });
  activateQueued(activeSet(0));
}

/** Puts each node in a state without a timer, in those of eight lanes that its byte of `drawnLanes` names, and clears that. */
export function placeDrawn(firstLane: u32, state: u32): void {
  const placed = activeSet(1);
  const ever = u64(everPlanes > 0 && ofState(state, State.infected) !== 0) << u64(statePlanes + timerPlanes);
  for (let planes = u64(ofState(state, State.code)) | ever; planes !== 0; planes &= planes - 1) {
    const plane = usize(ctz(planes));
    const stride = planeAt(1, plane) - planeAt(0, plane);
    for (let node: usize = 0, at = planeAt(0, plane) + firstLane / 8; node < nodeCount; node++, at += stride)
      store<u8>(at, load<u8>(at) | load<u8>(drawnLanes + node));
  }
  memory.fill(placed, 255, nodeCount);
  memory.fill(placed + blocksAt(), 255, (nodeCount + BLOCK_NODES - 1) / BLOCK_NODES);
  memory.fill(drawnLanes, 0, nodeCount);
}

export function place(count: usize, now: u32): void {
  placeAll(transfer, count, now);
}

export function placeAll(placements: usize, count: usize, now: u32): void {
  const placed = activeSet(1);
  const blocks = placed + blocksAt();
  // The timers in the queue, with their state and vector.
  let queued: u32 = 0;
  let timedState: u32 = 0;
  let vector: u32 = 0;
  for (let at = placements; count-- > 0; at += Placement.WORDS * 4) {
    const node = load<usize>(at + Placement.node * 4);
    const state = load<u32>(at + Placement.laneAndState * 4) % PLACEMENT_STATES;
    const lane = load<u32>(at + Placement.laneAndState * 4) / PLACEMENT_STATES;
    addNode(placed, blocks, node);
    for (let code = ofState(state, State.code); code !== 0; code &= code - 1)
      setBits(planeAt(node, ctz(code)), 0, lane, 1);
    if (everPlanes > 0 && ofState(state, State.infected)) setBits(planeAt(node, statePlanes + timerPlanes), 0, lane, 1);
    if (ofState(state, State.timer) === Timer.none) continue;
    if (queued === MAX_QUEUED || (queued > 0 && (state !== timedState || lane / LANES !== vector))) {
      drawTimers(queued, timedState, vector, now, 1);
      queued = 0;
    }
    timedState = state;
    vector = lane / LANES;
    queueTimer(queued++, u32(node), lane % LANES);
  }
  if (queued > 0) drawTimers(queued, timedState, vector, now, 1);
}
