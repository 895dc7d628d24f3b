// Trials on single edges, for weights and for the proportional rule. They queue up, and are drawn four at a time.

import { addLanes, itemNode, itemRow, itemTable, noLanes, restlessRow, rowEnd } from './chunk';
import {
  edgeClasses,
  edgePurpose,
  inNeighbours,
  inOffsets,
  planeBytes,
  sourcePlanes,
  sources,
  tableData,
} from './layout';
import { nextDigits, startStreams, transposeTo } from './streams';

const QUEUE_BYTES: usize = 32 * 16;
// Each of these has a vector for each trial in the queue, and room for padding.
const origins = memory.data(i32(QUEUE_BYTES + 64), 64);
const trying = memory.data(i32(QUEUE_BYTES + 64), 64);
const fromSources = memory.data(i32(QUEUE_BYTES + 64), 64);
/** The threshold (two words), and the address of the outcome. */
const details = memory.data(i32(QUEUE_BYTES + 64), 64);
const states = memory.data(i32(QUEUE_BYTES + 64), 64);

const random = memory.data(256, 64);
const transposed = memory.data(64, 64);
const thresholdWords = memory.data(64, 64);

/** Keeps in the row `candidates` the lanes that an edge from a source reaches, or with `picking`, that pick one. */
export function keepReached(move: usize, source: usize, candidates: usize, picking: bool): void {
  const stride = sourcePlanes * planeBytes;
  let queued: usize = 0;
  for (let item: usize = 0; item < rowEnd; item += 16) {
    const lanes = v128.load(candidates + item);
    if (!v128.any_true(lanes)) continue;
    v128.store(candidates + item, noLanes());
    const plane = sources + source * planeBytes + (item % planeBytes);
    const thresholds = tableData(itemTable(item), move);
    const origin = v128.load(item, itemRow);
    const end = load<usize>(inOffsets + itemNode(item) * 4, 4);
    let exposed = noLanes();
    for (let arc = load<usize>(inOffsets + itemNode(item) * 4); arc < end; arc++) {
      const threshold = load<u64>(thresholds + load<usize>(edgeClasses + arc * 4) * 8);
      if (threshold === 0) continue;
      const fromSource = v128.and(lanes, v128.load(plane + load<usize>(inNeighbours + arc * 4) * stride));
      exposed = v128.or(exposed, fromSource);
      // A pick matters only in lanes that some source has reached, or could have.
      const tried = picking ? exposed : fromSource;
      v128.store(queued, i32x4.replace_lane(origin, 0, i32(arc)), origins);
      v128.store(queued, tried, trying);
      v128.store(queued, fromSource, fromSources);
      store<u64>(queued, threshold, details);
      store<usize>(queued, candidates + item, details + 8);
      queued += usize(v128.any_true(tried)) * 16;
      if (queued < QUEUE_BYTES) continue;
      drawQueue(move, queued);
      queued = 0;
    }
    addLanes(restlessRow + item, exposed);
  }
  drawQueue(move, queued);
}

// @inline
function transposeFrom(out: usize, at: usize): void {
  transposeTo(out, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48));
}

function drawQueue(move: usize, end: usize): void {
  for (let at = end; at < end + 48; at += 16) v128.store(at, noLanes(), trying);
  for (let at: usize = 0; at < end; at += 64) {
    const from = origins + at;
    startStreams(
      states + at,
      edgePurpose,
      u32(move),
      v128.load(from),
      v128.load(from, 16),
      v128.load(from, 32),
      v128.load(from, 48),
    );
  }
  for (let at: usize = 0; at < end; at += 64) drawFour(at);
  for (let at: usize = 0; at < end; at += 16) {
    const outcome = load<usize>(at, details + 8);
    v128.store(outcome, v128.bitselect(v128.load(at, fromSources), v128.load(outcome), v128.load(at, trying)));
  }
}

/** Leaves in `trying` the lanes that won. Each SIMD lane has one trial, and there is a vector for each of its words. */
// @inline
function drawFour(at: usize): void {
  transposeFrom(thresholdWords, details + at);
  transposeFrom(transposed, trying + at);
  let tied0 = v128.load(transposed, 0);
  let tied1 = v128.load(transposed, 16);
  let tied2 = v128.load(transposed, 32);
  let tied3 = v128.load(transposed, 48);
  let won0 = noLanes();
  let won1 = won0;
  let won2 = won0;
  let won3 = won0;
  let digits = won0;
  for (let block: usize = 0; block < 16; block++) {
    if ((block & 7) === 0) digits = v128.load(block * 2, thresholdWords);
    nextDigits(states + at, random);
    for (let words: usize = 0; words < 256; words += 64) {
      const digit = i32x4.shr_s(digits, 31);
      digits = i32x4.add(digits, digits);
      const differs0 = v128.and(tied0, v128.xor(digit, v128.load(words, random)));
      const differs1 = v128.and(tied1, v128.xor(digit, v128.load(words, random + 16)));
      const differs2 = v128.and(tied2, v128.xor(digit, v128.load(words, random + 32)));
      const differs3 = v128.and(tied3, v128.xor(digit, v128.load(words, random + 48)));
      won0 = v128.or(won0, v128.and(differs0, digit));
      won1 = v128.or(won1, v128.and(differs1, digit));
      won2 = v128.or(won2, v128.and(differs2, digit));
      won3 = v128.or(won3, v128.and(differs3, digit));
      tied0 = v128.xor(tied0, differs0);
      tied1 = v128.xor(tied1, differs1);
      tied2 = v128.xor(tied2, differs2);
      tied3 = v128.xor(tied3, differs3);
    }
    if (!v128.any_true(v128.or(v128.or(tied0, tied1), v128.or(tied2, tied3)))) break;
  }
  transposeTo(trying + at, won0, won1, won2, won3);
}
