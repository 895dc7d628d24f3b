// Decides which lanes of a chunk's vector take which transition, in rounds of Bernoulli trials.

import { Pass, Slot } from '../../src/engines/discrete/cpu/layout';
import { Chance, Header, Method, Regime, Transition } from '../../src/engines/discrete/layout';
import { get } from '../shared/words';
import { draw } from './bernoulli';
import {
  addLanes,
  chunkSize,
  flowRows,
  isSparse,
  itemNode,
  listedItems,
  listedNodes,
  mayChangeRow,
  noLanes,
  passFields,
  ROW,
  runPass,
  setField,
  succeededRows,
  undecidedRow,
} from './chunk';
import { countsOf, heavyItems, keepAtThreshold, nibblesOf } from './count';
import { keepReached } from './edges';
import { pushedTransition, roundCount, transitionCount } from './globals';
import { ofTransition, ofVector, regimeAt, tableOf } from './tables';

/** Fills each round's row of successes. */
export function decide(vector: usize): void {
  let earlier = noLanes();
  for (let regime: u32 = 0; regime < ofVector(vector, Header.regimeCount); regime++) {
    const lanes = v128.load(regimeAt(vector, regime, Regime.lanes));
    v128.store(passFields + 4 * Pass.lanes, lanes);
    v128.store(passFields + 4 * Pass.earlierLanes, earlier);
    setField(Pass.table, tableOf(vector, regime));
    for (let round: u32 = 0; round < u32(roundCount); round++) runRound(vector, round);
    earlier = v128.or(earlier, lanes);
  }
}

function runRound(vector: usize, round: u32): void {
  let counted = -1;
  for (let transition: usize = 0; transition < transitionCount; transition++) {
    if (ofTransition(transition, Transition.round) !== round) continue;
    const method = ofTransition(transition, Transition.method);
    if (ofTransition(transition, Transition.chance) === Chance.byCount) counted = i32(transition);
    else if (method !== Method.none) {
      runPass(Slot.offer + u32(transition), 4 * chunkSize);
      const candidates = flowRows + transition * ROW;
      if (method === Method.threshold) keepAtThreshold(transition, vector, candidates);
      else keepReached(transition, vector, candidates, method === Method.sample);
    }
  }
  draw(runPass(Slot.enter + 2 * round + u32(isSparse), 4 * chunkSize), vector, round, 0);
  if (counted >= 0) drawHigherNibbles(counted, vector, round);
}

/** A candidate that has not succeeded has a further trial for each nibble of its count that is not 0. */
function drawHigherNibbles(transition: usize, vector: usize, round: u32): void {
  const source = ofTransition(transition, Transition.source);
  const heavy = heavyItems(source);
  for (let nibble: u32 = 1, hasMore = true; hasMore; nibble++) {
    const counts = countsOf(source, vector) + nibble * 4 * ROW;
    let listEnd: usize = 0;
    hasMore = false;
    for (let at: u32 = 1; at <= get(heavy, 0); at++) {
      const item = get(heavy, at);
      const nibbles = nibblesOf(itemNode(item));
      if (nibbles <= nibble) continue;
      if (nibbles > nibble + 1) hasMore = true;
      const low = v128.or(v128.load(counts + item), v128.load(counts + item, ROW));
      const high = v128.or(v128.load(counts + item, 2 * ROW), v128.load(counts + item, 3 * ROW));
      const lanes = v128.andnot(
        v128.and(v128.load(flowRows + transition * ROW + item), v128.or(low, high)),
        v128.load(succeededRows + round * ROW + item),
      );
      v128.store(item, lanes, undecidedRow);
      if (isSparse && pushedTransition < 0) addLanes(mayChangeRow + item, lanes);
      store<u32>(listEnd, item, listedItems);
      store<u32>(listEnd, itemNode(item), listedNodes);
      listEnd += 4 * usize(v128.any_true(lanes));
    }
    draw(listEnd, vector, round, nibble);
  }
}
