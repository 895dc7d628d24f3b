// Advances every node, or only those that can move, by synchronous steps.

import {
  addLanes,
  chunkNode,
  chunkNodes,
  chunkSize,
  clearRow,
  flipLanes,
  flowRows,
  MAX_ITEMS,
  noLanes,
  planeRows,
  ROW,
  restlessRow,
  rowEnd,
  setChunkSize,
  setTime,
} from './chunk';
import { touchNeighbours } from './count';
import { decide } from './decide';
import {
  awakeFlags,
  everPlanes,
  flowCount,
  groupCount,
  mailbox,
  moveAt,
  moveCount,
  nextSources,
  nodeCount,
  nodeTallies,
  outNeighbours,
  outOffsets,
  planeAt,
  planeBytes,
  planeCount,
  sourcePlanes,
  sources,
  stateAt,
  statePlanes,
  swapSources,
  timerPlanes,
  vectorAt,
  vectors,
} from './layout';
import { flushTallies, listFollowedMoves, TALLY_NODES, tallyChunk, tallyNodes } from './tally';
import { runTimers } from './timers';

/** Source planes up to this size stay in the cache without help. */
const CACHED_BYTES: usize = 1 << 20;

export function advance(from: u32, count: u32, sparse: bool, stale: bool, rowBytes: usize): void {
  for (let step: u32 = 0; step < count; step++) {
    const row = mailbox + step * rowBytes;
    memory.fill(row, 0, rowBytes);
    setTime(from + step);
    const visited = visitNodes(row, sparse, !sparse || (stale && step === 0), (from + step) & 1);
    store<usize>(row, visited);
    flushTallies(row + 4, visited);
    swapSources();
  }
}

function visitNodes(row: usize, sparse: bool, everyNode: bool, parity: u32): usize {
  const flagBytes = nodeCount + 32;
  const awake = awakeFlags + parity * flagBytes;
  const awakeNext = sparse ? awakeFlags + (1 - parity) * flagBytes : 0;
  const capacity = (MAX_ITEMS / vectors / TALLY_NODES) * TALLY_NODES;
  if (sparse) memory.fill(awakeNext, 0, flagBytes);
  let visited: usize = 0;
  let size: usize = 0;
  for (let first: usize = 0; first < nodeCount; first += 16) {
    let flags: u32 = everyNode
      ? (1 << u32(min<usize>(16, nodeCount - first))) - 1
      : i8x16.bitmask(v128.load(awake + first));
    for (; flags !== 0; flags &= flags - 1) {
      store<usize>(chunkNodes + 4 * size++, first + ctz(flags));
      if (size < capacity) continue;
      stepChunk(size, row, awakeNext);
      visited += size;
      size = 0;
    }
  }
  if (size > 0) stepChunk(size, row, awakeNext);
  return visited + size;
}

function stepChunk(size: usize, row: usize, awakeNext: usize): void {
  setChunkSize(size);
  if (nodeCount * sourcePlanes * planeBytes > CACHED_BYTES) touchNeighbours();
  loadPlanes();
  const paddedBytes = ((size + TALLY_NODES - 1) / TALLY_NODES) * TALLY_NODES * planeBytes;
  for (let flow: usize = 0; flow < flowCount; flow++) memory.fill(flowRows + flow * ROW, 0, paddedBytes);
  clearRow(restlessRow);
  let settings: usize = 0;
  for (let vector: usize = 0; vector < vectors; vector++) settings = max(settings, vectorAt(vector).settingCount);
  for (let setting: usize = 0; setting < settings; setting++) decide(setting);

  applyMoves();
  if (timerPlanes > 0) runTimers();
  if (awakeNext !== 0) wake(awakeNext);
  storePlanes();
  tallyChunk();
  if (groupCount > 0 || nodeTallies !== 0) tallyNodes(row + 4 + flowCount * vectors * 512);
  listFollowedMoves();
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

function applyMoves(): void {
  const end = rowEnd;
  const ever = planeRows + (statePlanes + timerPlanes) * ROW;
  const firstInfections = flowRows + moveCount * ROW;
  for (let move: usize = 0; move < moveCount; move++) {
    const shape = moveAt(move);
    const flow = flowRows + move * ROW;
    for (let flips = stateAt(shape.from).code ^ stateAt(shape.to).code; flips !== 0; flips &= flips - 1) {
      const plane = planeRows + ctz(flips) * ROW;
      for (let item: usize = 0; item < end; item += 16) flipLanes(plane + item, v128.load(flow + item));
    }
    if (everPlanes === 0 || !shape.infects) continue;
    for (let item: usize = 0; item < end; item += 16) {
      const moved = v128.load(flow + item);
      addLanes(firstInfections + item, v128.andnot(moved, v128.load(ever + item)));
      addLanes(ever + item, moved);
    }
  }
}

/**
 * A node stays awake if it could move or did, and wakes its neighbours when it becomes a source in some lane.
 * So a sleeping node has the same source planes in both buffers.
 */
function wake(awakeNext: usize): void {
  for (let index: usize = 0; index < chunkSize; index++) {
    const node = chunkNode(index);
    let restless = noLanes();
    let risen = restless;
    for (let at: usize = 0, item = index * planeBytes; at < planeBytes; at += 16, item += 16) {
      restless = v128.or(restless, v128.load(item, restlessRow));
      for (let move: usize = 0; move < moveCount; move++)
        restless = v128.or(restless, v128.load(flowRows + move * ROW + item));
      for (let plane: usize = 0; plane < sourcePlanes; plane++) {
        risen = v128.or(
          risen,
          v128.andnot(v128.load(planeRows + plane * ROW + item), v128.load(planeAt(node, plane) + at)),
        );
      }
    }
    if (v128.any_true(restless)) store<u8>(awakeNext + node, 255);
    if (!v128.any_true(risen)) continue;
    const end = load<usize>(outOffsets + node * 4, 4);
    for (let arc = load<usize>(outOffsets + node * 4); arc < end; arc++)
      store<u8>(awakeNext + load<usize>(outNeighbours + arc * 4), 255);
  }
}
