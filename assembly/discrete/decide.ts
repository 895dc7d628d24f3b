// Decides which lanes of a chunk take which transition, in rounds of Bernoulli trials.

import {
  Chance,
  Entry,
  Header,
  Method,
  PROBABILITY_WORDS,
  Regime,
  State,
  Transition,
} from '../../src/engines/discrete/layout';
import { countedRow, draw, itemList, succeededRow, termRows, undecidedRow } from './bernoulli';
import {
  addLanes,
  chunkNode,
  chunkSize,
  clearRow,
  countRows,
  dropLanes,
  flowRows,
  itemNode,
  itemRow,
  itemTable,
  mayChangeRow,
  noLanes,
  planeRows,
  ROW,
  rowEnd,
  tableRow,
} from './chunk';
import { countSources, keepAtThreshold, nibblesOf } from './count';
import { keepReached } from './edges';
import {
  planeBytes,
  pushedTransition,
  roundCount,
  statePlanes,
  timerPlanes,
  transitionCount,
  vectors,
} from './globals';
import { entryAt, ofState, ofTransition, ofVector, originOf, regimeAt, tableData, tableOf } from './tables';

/** The lanes of the current regime that have not changed state yet. */
const unchangedRow = memory.data(i32(ROW), 64);
const certainRow = memory.data(i32(ROW), 64);
/** The transition of each term. */
const termTransitions = memory.data(256, 64);

/** Adds to `flowRows` the transitions of the lanes in each vector's regime of this index. */
export function decide(regime: usize): void {
  for (let index: usize = 0; index < vectors; index++) {
    const present = regime < ofVector(index, Header.regimeCount);
    const lanes = present ? v128.load(regimeAt(index, regime, Regime.lanes)) : noLanes();
    const table = tableOf(index, present ? regime : 0);
    const words = originOf(0, index);
    for (let node: usize = 0, item = index * 16; node < chunkSize; node++, item += planeBytes) {
      v128.store(item, lanes, unchangedRow);
      store<usize>(item, table, tableRow);
      v128.store(item, i32x4.replace_lane(words, 0, i32(chunkNode(node))), itemRow);
    }
  }
  for (let round: usize = 0; round < roundCount; round++) runRound(round);
}

function runRound(round: usize): void {
  let terms: usize = 0;
  let counted = -1;
  clearRow(undecidedRow);
  clearRow(succeededRow);
  for (let transition: usize = 0; transition < transitionCount; transition++) {
    if (ofTransition(transition, Transition.round) !== round) continue;
    const chance = ofTransition(transition, Transition.chance);
    if (chance === Chance.byCount) {
      counted = i32(transition);
      findCandidates(transition, countedRow);
    } else if (chance === Chance.certain) {
      findCandidates(transition, certainRow);
      commit(transition, certainRow, certainRow);
    } else {
      findCandidates(transition, termRows + terms * 2 * ROW);
      setProbabilities(transition, termRows + terms * 2 * ROW);
      store<usize>(termTransitions + 4 * terms++, transition);
    }
  }

  const nibbles: usize = counted < 0 ? 0 : countSources(ofTransition(counted, Transition.source), countedRow);
  if (nibbles > 0) enterCounted(counted, 0);
  draw(listUndecided(), round, terms, nibbles > 0 ? counted : -1, 0);
  for (let nibble: usize = 1; nibble < nibbles; nibble++) {
    clearRow(undecidedRow);
    enterCounted(counted, nibble);
    draw(listUndecided(), round, 0, counted, nibble);
  }

  if (nibbles > 0) commit(counted, countedRow, succeededRow);
  for (let term: usize = 0; term < terms; term++)
    commit(load<usize>(termTransitions + 4 * term), termRows + term * 2 * ROW, succeededRow);
}

/** Fills a row with the unchanged lanes that the transition applies to. */
function findCandidates(transition: usize, row: usize): void {
  const code = ofState(ofTransition(transition, Transition.from), State.code);
  const end = rowEnd;
  // Expiry needs a timer of zero, and the code has zeros there.
  const planes = statePlanes + (ofTransition(transition, Transition.onExpiry) ? timerPlanes : 0);
  for (let plane: usize = 0, from = unchangedRow; plane < planes; plane++, from = row) {
    const bits = planeRows + plane * ROW;
    const unwanted = i32x4.splat(plane < statePlanes && (code >> u32(plane)) & 1 ? -1 : 0);
    for (let item: usize = 0; item < end; item += 16) {
      v128.store(row + item, v128.andnot(v128.load(from + item), v128.xor(v128.load(bits + item), unwanted)));
    }
  }
  const method = ofTransition(transition, Transition.method);
  const source = ofTransition(transition, Transition.source);
  if (method === Method.edges || method === Method.sample)
    keepReached(transition, source, row, method === Method.sample);
  if (method !== Method.threshold) return;
  countSources(source, row);
  keepAtThreshold(transition, row);
}

/** Chances of 0 and 1 need no draw. */
function setProbabilities(transition: usize, term: usize): void {
  const perNode = ofTransition(transition, Transition.chance) === Chance.perNode;
  const end = rowEnd;
  for (let item: usize = 0; item < end; item += 16) {
    const table = itemTable(item);
    const common = entryAt(table, transition, Entry.probability);
    const probability = load<i64>(
      perNode ? tableData(table, transition) + itemNode(item) * PROBABILITY_WORDS * 4 : common,
    );
    const lanes = v128.load(term + item);
    store<i64>(term + item, probability, ROW);
    if (probability === 0) continue;
    addLanes((probability === -1 ? succeededRow : undecidedRow) + item, lanes);
    addLanes(mayChangeRow + item, lanes);
  }
}

/** Enters for a trial the candidates that have not succeeded yet, and whose count has something in this nibble. */
function enterCounted(transition: usize, nibble: usize): void {
  const counts = countRows + nibble * 4 * ROW;
  const width = planeBytes;
  for (let index: usize = 0; index < chunkSize; index++) {
    if (nibblesOf(index) <= nibble) continue;
    for (let item = index * width, end = item + width; item < end; item += 16) {
      if (load<i64>(entryAt(itemTable(item), transition, Entry.probability)) === 0) continue;
      const low = v128.or(v128.load(counts + item), v128.load(counts + item, ROW));
      const high = v128.or(v128.load(counts + item, 2 * ROW), v128.load(counts + item, 3 * ROW));
      const lanes = v128.andnot(
        v128.and(v128.load(item, countedRow), v128.or(low, high)),
        v128.load(item, succeededRow),
      );
      addLanes(undecidedRow + item, lanes);
      if (pushedTransition < 0) addLanes(mayChangeRow + item, lanes);
    }
  }
}

function listUndecided(): usize {
  const end = rowEnd;
  let listEnd: usize = 0;
  for (let item: usize = 0; item < end; item += 16) {
    store<usize>(listEnd, item, itemList);
    listEnd += usize(v128.any_true(v128.load(item, undecidedRow))) * 4;
  }
  return listEnd;
}

function commit(transition: usize, candidates: usize, successes: usize): void {
  const flow = flowRows + transition * ROW;
  const end = rowEnd;
  for (let item: usize = 0; item < end; item += 16) {
    const changed = v128.and(v128.load(candidates + item), v128.load(successes + item));
    addLanes(flow + item, changed);
    dropLanes(unchangedRow + item, changed);
  }
}
