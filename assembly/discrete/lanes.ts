// Sets the state of lanes between steps: clearing, placing nodes, and copying one run over another.

import {
  everPlanes,
  mailbox,
  nodeCount,
  nodeTallies,
  ownPlanes,
  planeAt,
  planeBytes,
  planeCount,
  setVectors,
  sourcePlanes,
  sources,
  stateAt,
  statePlanes,
  TIMER_NONE,
  timerPlanes,
  vectors,
} from './layout';
import { drawTimer, setBits } from './timers';

const COPY_BYTES: usize = 16 * (2 + 128);

/** The next source planes need no clearing, since the first step visits every node. */
export function reset(vectorCount: usize): void {
  setVectors(vectorCount);
  memory.fill(sources, 0, nodeCount * sourcePlanes * planeBytes);
  memory.fill(ownPlanes, 0, nodeCount * (planeCount - sourcePlanes) * planeBytes);
  if (nodeTallies !== 0) memory.fill(nodeTallies, 0, nodeCount * 16);
}

export function place(count: usize, now: u32): void {
  for (let entry = mailbox; entry < mailbox + count * 8; entry += 8) {
    const node = load<usize>(entry);
    const state = load<u8>(entry, 4);
    const lane = load<u32>(entry, 4) >> 8;
    const shape = stateAt(state);
    for (let code = shape.code; code !== 0; code &= code - 1) setBits(planeAt(node, ctz(code)), 0, lane, 1);
    if (everPlanes > 0 && shape.infected) setBits(planeAt(node, statePlanes + timerPlanes), 0, lane, 1);
    if (shape.timer === TIMER_NONE) continue;
    setBits(planeAt(node, statePlanes), planeBytes, lane, drawTimer(state, node, lane >> 7, lane & 127, now, 1));
  }
}

export function copyLanes(): void {
  copyIn(sources, nodeCount * sourcePlanes);
  copyIn(ownPlanes, nodeCount * (planeCount - sourcePlanes));
}

function copyIn(at: usize, planes: usize): void {
  for (let plane: usize = 0; plane < planes; plane++) {
    for (let copy = mailbox; copy < mailbox + vectors * COPY_BYTES; copy += COPY_BYTES, at += 16) {
      let lanes = v128.and(v128.load(at), v128.load(copy));
      for (let half: usize = 0; half < 2; half++) {
        for (
          let giving = load<u64>(at + half * 8) & load<u64>(copy + half * 8, 16);
          giving !== 0;
          giving &= giving - 1
        ) {
          lanes = v128.or(lanes, v128.load(copy + (half * 64 + usize(ctz(giving))) * 16, 32));
        }
      }
      v128.store(at, lanes);
    }
  }
}
