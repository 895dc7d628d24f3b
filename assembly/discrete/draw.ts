// Draws the nodes that start in a state, by rejection sampling, as src/scenario/placer.ts does.

import { Draw, PLACEMENT_STATES, Placement, State, Timer } from '../../src/engines/discrete/layout';
import { expandKey, SCHEDULE_BYTES, threefry } from '../shared/threefry';
import { get, set } from '../shared/words';
import { noLanes } from './chunk';
import { drawnLanes, drawnNodes, nodeCount, transfer } from './globals';
import { placeAll, placeDrawn } from './place';
import { ofState } from './tables';

/** Nodes are placed this many at a time, in a loop whose cache misses overlap. */
const PLACED_AT_ONCE: u32 = 1024;
const PLACEMENT_BYTES: u32 = 4 * Placement.WORDS;
const placements = memory.data(PLACED_AT_ONCE * PLACEMENT_BYTES, 64);
const schedule = memory.data(i32(SCHEDULE_BYTES), 64);
/** A word of the stream in each vector. */
const stream = memory.data(64, 64);

/** Draws some of the runs of the `Draw` records in `transfer`, which are all for the same runs. */
export function drawStart(drawCount: u32, firstRun: u32, endRun: u32): void {
  const end = transfer + 4 * Draw.WORDS * drawCount;
  const large = largeDraw(end);
  for (let run = firstRun; run < endRun; run++) {
    const lane = get(transfer, Draw.firstLane) + run;
    let waiting: u32 = 0;
    let total: u32 = 0;
    for (let draw = transfer; draw < end; draw += 4 * Draw.WORDS) {
      if (get(draw, Draw.startsStream)) startStream(draw, run);
      total += get(draw, Draw.count);
      for (let left = get(draw, Draw.count); left > 0; ) {
        if (waiting === PLACED_AT_ONCE) placeAll(placements, waiting, 0);
        waiting %= PLACED_AT_ONCE;
        const count = min(left, PLACED_AT_ONCE - waiting);
        const out = placements + waiting * PLACEMENT_BYTES;
        drawNodes(out, count, lane * PLACEMENT_STATES + get(draw, Draw.state));
        if (draw === large) markLane(out, count, u32(1) << (lane % 8));
        else waiting += count;
        left -= count;
      }
    }
    placeAll(placements, waiting, 0);
    if (large && (lane % 8 === 7 || run + 1 === endRun)) placeDrawn(lane & ~7, get(large, Draw.state));
    if (large || total > PLACED_AT_ONCE) memory.fill(drawnNodes, 0, nodeCount / 8 + 1);
    else
      for (let at: u32 = 0; at < total; at++)
        store<u8>(drawnNodes + get(placements + at * PLACEMENT_BYTES, Placement.node) / 8, 0);
  }
}

/** A draw that takes so many nodes that it is quicker to place eight runs in one pass over all; or 0. */
function largeDraw(end: usize): usize {
  for (let draw = transfer; draw < end; draw += 4 * Draw.WORDS) {
    const hasTimer = ofState(get(draw, Draw.state), State.timer) !== Timer.none;
    if (!hasTimer && get(draw, Draw.count) > u32(nodeCount / 16)) return draw;
  }
  return 0;
}

function markLane(first: usize, count: u32, bit: u32): void {
  const lanes = drawnLanes;
  for (let at = first; at < first + count * PLACEMENT_BYTES; at += PLACEMENT_BYTES) {
    const own = lanes + get(at, Placement.node);
    store<u8>(own, load<u8>(own) | bit);
  }
}

function startStream(draw: usize, run: u32): void {
  expandKey(schedule, get(draw, Draw.seedLow), get(draw, Draw.seedHigh), get(draw, Draw.purpose), 0);
  threefry(stream, schedule, i32x4.splat(get(draw, Draw.firstRun) + run), noLanes(), noLanes(), noLanes());
}

/** By xoshiro128++. A candidate that is out of range or taken is overwritten by the next, which needs no branch. */
function drawNodes(out: usize, count: u32, laneAndState: u32): void {
  const bound = u32(nodeCount);
  const excess = clz(bound - 1);
  const taken = drawnNodes;
  let a = load<u32>(stream, 0);
  let b = load<u32>(stream, 16);
  let c = load<u32>(stream, 32);
  let d = load<u32>(stream, 48);
  for (const end = out + count * PLACEMENT_BYTES; out < end; ) {
    const node = min((rotl<u32>(a + d, 7) + a) >> excess, bound);
    const third = c ^ a;
    const fourth = d ^ b;
    a ^= fourth;
    c = third ^ (b << 9);
    b ^= third;
    d = rotl<u32>(fourth, 11);
    const before = u32(load<u8>(taken + node / 8));
    const bit = u32(node < bound) << (node % 8);
    store<u8>(taken + node / 8, before | bit);
    set(out, Placement.node, node);
    set(out, Placement.laneAndState, laneAndState);
    out += u32((bit & ~before) !== 0) * PLACEMENT_BYTES;
  }
  store<u32>(stream, a, 0);
  store<u32>(stream, b, 16);
  store<u32>(stream, c, 32);
  store<u32>(stream, d, 48);
}
