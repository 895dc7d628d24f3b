// Counts each lane's neighbours that are sources, with bit-sliced carry-save adders.

import { CHUNK_NODES, COUNT_ROWS, Pass, Slot } from '../../src/engines/discrete/cpu/layout';
import { Header, LIGHT_DEGREE, Method, Regime, State, Transition } from '../../src/engines/discrete/layout';
import { get, set } from '../shared/words';
import {
  carry3,
  chunkNodes,
  chunkSize,
  countedItems,
  field,
  itemNode,
  keepLanes,
  neighbourEnds,
  neighbourStarts,
  noLanes,
  ROW,
  rowEnd,
  runPass,
  setField,
  sum3,
} from './chunk';
import { counts, inOffsets, planeBytes, sourcePlanes, sources, statePlanes, transitionCount, vectors } from './globals';
import { findNeighbours, touchNeighbours } from './neighbours';
import { planeAt } from './planes';
import { copyPushedCounts, isPushed } from './push';
import { isFiltered, keepSources } from './source-filter';
import { ofState, ofTransition, ofVector, regimeAt, tableData } from './tables';

/** The most neighbours whose count fits eight planes, in groups of four. */
const PIECE: usize = 252;
const VECTOR_BYTES = COUNT_ROWS * ROW;
const addresses = memory.data(i32((PIECE + 4) * 4), 64);
const noSources = memory.data(128, 64);
const countedNodes = memory.data(4 * CHUNK_NODES, 64);
/** The places in `countedNodes` of those with more than `LIGHT_DEGREE` neighbours. */
const heavyPlaces = memory.data(4 * CHUNK_NODES, 64);
/** The count of a later piece. */
const spare = memory.data(i32(8 * ROW), 64);

/** The first row of counts. */
// @inline
export function countsOf(source: usize, vector: usize): usize {
  return counts + (source * vectors + vector) * VECTOR_BYTES;
}

/** How many items have counts of more than one nibble (four planes), and then those items. */
// @inline
export function heavyItems(source: usize): usize {
  return countsOf(source, 0) + VECTOR_BYTES - ROW;
}

// @inline
export function nibblesOf(node: u32): u32 {
  return (35 - clz(degreeOf(node) | 1)) >> 2;
}

// @inline
function degreeOf(node: u32): u32 {
  return get(inOffsets, node + 1) - get(inOffsets, node);
}

// @inline
function readsSource(transition: usize, source: usize): bool {
  return (
    ofTransition(transition, Transition.method) !== Method.none &&
    ofTransition(transition, Transition.source) === source
  );
}

// @inline
function countsSource(transition: usize, source: usize): bool {
  const method = ofTransition(transition, Transition.method);
  return (method === Method.count || method === Method.threshold) && readsSource(transition, source);
}

/** Fills the rows of counts for all the chunk's vectors. It may leave out a node on which no source can act. */
export function countAllSources(): void {
  for (let source: usize = 0; source < sourcePlanes; source++) {
    let transition: usize = 0;
    while (transition < transitionCount && !countsSource(transition, source)) transition++;
    if (transition < transitionCount) countSources(source);
  }
}

function countSources(source: usize): void {
  const out = countsOf(source, 0);
  const heavy = heavyItems(source);
  const pushed = isPushed;
  let count: u32 = 0;
  let heavyCount: u32 = 0;
  for (let index: u32 = 0; index < chunkSize; index++) {
    const node = get(chunkNodes, index);
    if (pushed && copyPushedCounts(node, out + 16 * index)) continue;
    if (degreeOf(node) > u32(LIGHT_DEGREE)) {
      if (!hasCandidates(node, source)) continue;
      set(heavyPlaces, heavyCount++, count);
      set(heavy, heavyCount, 16 * index);
    }
    set(countedItems, count, 16 * index);
    set(countedNodes, count++, node);
  }
  set(heavy, 0, heavyCount);
  if (count === 0) return;
  findNeighbours(countedNodes, count, true);
  if (isFiltered) keepSources(count);
  const first = sources + source * planeBytes;
  touchNeighbours(first);
  setField(Pass.sources, first);
  setField(Pass.counts, out);
  runPass(Slot.count, 4 * count);
  for (let at: u32 = 0; at < heavyCount; at++) {
    const place = get(heavyPlaces, at);
    const planes: usize = 4 * nibblesOf(get(countedNodes, place));
    countMany(get(neighbourStarts, place), get(neighbourEnds, place), first, out + get(countedItems, place), planes);
  }
}

/** Whether any run has the node in a state that this source acts on. After an epidemic, few hubs are. */
export function hasCandidates(node: u32, source: usize): bool {
  for (let transition: usize = 0; transition < transitionCount; transition++) {
    if (!readsSource(transition, source)) continue;
    const code = ofState(ofTransition(transition, Transition.from), State.code);
    for (let vector: usize = 0; vector < vectors; vector++) {
      let lanes = noLanes();
      for (let regime: u32 = 0; regime < ofVector(vector, Header.regimeCount); regime++)
        lanes = v128.or(lanes, v128.load(regimeAt(vector, regime, Regime.lanes)));
      for (let plane: u32 = 0; plane < u32(statePlanes); plane++) {
        const bits = v128.load(planeAt(node, plane) + 16 * vector);
        lanes = v128.andnot(lanes, v128.xor(bits, i32x4.splat(-i32((code >> plane) & 1))));
      }
      if (v128.any_true(lanes)) return true;
    }
  }
  return false;
}

function countMany(start: usize, end: usize, first: usize, out: usize, planes: usize): void {
  for (let piece = start; piece === start || piece < end; piece += 4 * PIECE) {
    const bytes: usize = min<usize>(4 * PIECE, end - piece);
    const stride = i32x4.splat(i32(sourcePlanes * planeBytes));
    for (let at: usize = 0; at < bytes; at += 16)
      v128.store(at, i32x4.add(i32x4.splat(i32(first)), i32x4.mul(v128.load(piece + at), stride)), addresses);
    v128.store(bytes, i32x4.splat(i32(noSources)), addresses);
    for (let vector: usize = 0, own = out; vector < planeBytes; vector += 16, own += VECTOR_BYTES) {
      countPiece(bytes, vector, piece === start ? own : spare);
      if (piece !== start) addSpare(own, planes);
      else for (let plane: usize = 8; plane < planes; plane++) v128.store(own + plane * ROW, noLanes());
    }
  }
}

// @inline
function addSpare(out: usize, planes: usize): void {
  let carry = noLanes();
  for (let plane: usize = 0; plane < planes; plane++) {
    const total = v128.load(out + plane * ROW);
    const added = plane < 8 ? v128.load(spare + plane * ROW) : noLanes();
    v128.store(out + plane * ROW, sum3(total, added, carry));
    carry = carry3(total, added, carry);
  }
}

/** Writes eight planes, from the first `end` bytes of `addresses`. */
// @inline
function countPiece(end: usize, vector: usize, out: usize): void {
  let c0 = noLanes();
  let c1 = c0;
  let c2 = c0;
  let c3 = c0;
  let c4 = c0;
  let c5 = c0;
  let c6 = c0;
  let c7 = c0;
  for (let at: usize = 0; at < end; at += 16) {
    const a = v128.load(load<usize>(at, addresses) + vector);
    const b = v128.load(load<usize>(at, addresses + 4) + vector);
    const c = v128.load(load<usize>(at, addresses + 8) + vector);
    const d = v128.load(load<usize>(at, addresses + 12) + vector);
    const twos = carry3(a, b, c0);
    c0 = sum3(a, b, c0);
    const moreTwos = carry3(c, d, c0);
    c0 = sum3(c, d, c0);
    const fours = carry3(twos, moreTwos, c1);
    c1 = sum3(twos, moreTwos, c1);
    const eights = v128.and(c2, fours);
    c2 = v128.xor(c2, fours);
    const carry4 = v128.and(c3, eights);
    const carry5 = v128.and(c4, carry4);
    const carry6 = v128.and(c5, carry5);
    c7 = v128.xor(c7, v128.and(c6, carry6));
    c6 = v128.xor(c6, carry6);
    c5 = v128.xor(c5, carry5);
    c4 = v128.xor(c4, carry4);
    c3 = v128.xor(c3, eights);
  }
  v128.store(out, c0);
  v128.store(out, c1, ROW);
  v128.store(out, c2, 2 * ROW);
  v128.store(out, c3, 3 * ROW);
  v128.store(out, c4, 4 * ROW);
  v128.store(out, c5, 5 * ROW);
  v128.store(out, c6, 6 * ROW);
  v128.store(out, c7, 7 * ROW);
}

/** Keeps in the row `candidates` the lanes whose count reaches their node's threshold: a bit-sliced comparison. */
export function keepAtThreshold(transition: usize, vector: usize, candidates: usize): void {
  const own = countsOf(ofTransition(transition, Transition.source), vector);
  const thresholds = tableData(field(Pass.table), transition);
  for (let item: usize = 0; item < rowEnd; item += 16) {
    const planes: usize = 4 * nibblesOf(itemNode(item));
    let needed = get(thresholds, itemNode(item));
    let enough = v128.not(noLanes());
    for (let plane: usize = 0; plane < planes; plane++, needed >>= 1) {
      const bits = v128.load(own + plane * ROW + item);
      enough = needed & 1 ? v128.and(enough, bits) : v128.or(enough, bits);
    }
    keepLanes(candidates + item, needed > 0 ? noLanes() : enough);
  }
}
