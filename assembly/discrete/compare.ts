// Compares a block of four random digits with the probabilities of any table. A count's digit is looked up in a truth
// table, and a term, which is a transition whose probability does not depend on a count, has one digit for all lanes.

import { BLOCK_DIGITS, Pass } from '../../src/engines/discrete/cpu/layout';
import { Chance, DIGITS, Entry, PROBABILITY_WORDS, Transition } from '../../src/engines/discrete/layout';
import { get, set } from '../shared/words';
import {
  addLanes,
  field,
  flowRows,
  itemNode,
  listedItems,
  noLanes,
  ROW,
  randomRows,
  succeededRows,
  undecidedRow,
} from './chunk';
import { countsOf } from './count';
import { transitionCount } from './globals';
import { entryAt, ofTransition, tableData } from './tables';

@unmanaged
class Term {
  /** Its row of lanes. */
  row: usize;
  /** The address of node 0's probability, and the bytes to that of the next node. */
  probability: usize;
  stride: usize;
}

/** A round has at most one transition from each state. */
const terms = memory.data(64 * offsetof<Term>(), 64);
const truthTables = memory.data(4 * BLOCK_DIGITS, 64);
/** All 16 functions of the two low planes of a count, indexed by their truth tables. */
const lowFunctions = memory.data(256, 64);
const spare = memory.data(16, 16);

// @inline
function storeLowFunctions(c0: v128, c1: v128): void {
  const three = v128.and(c0, c1);
  const one = v128.xor(c0, three);
  const two = v128.xor(c1, three);
  const either = v128.xor(c0, c1);
  const any = v128.or(c0, c1);
  storeWithComplement(0, noLanes());
  storeWithComplement(2, one);
  storeWithComplement(4, two);
  storeWithComplement(6, either);
  storeWithComplement(8, three);
  storeWithComplement(10, c0);
  storeWithComplement(12, c1);
  storeWithComplement(14, any);
}

// @inline
function storeWithComplement(truthTable: usize, lanes: v128): void {
  v128.store(lowFunctions + truthTable * 16, lanes);
  v128.store(lowFunctions + (15 - truthTable) * 16, v128.not(lanes));
}

/** One digit of every lane's probability, given the lanes with each value of the two high planes. */
// @inline
function lookUp(digit: usize, h0: v128, h1: v128, h2: v128, h3: v128): v128 {
  return v128.or(
    v128.or(
      v128.and(h0, v128.load(load<u8>(digit, 0), lowFunctions)),
      v128.and(h1, v128.load(load<u8>(digit, 1), lowFunctions)),
    ),
    v128.or(
      v128.and(h2, v128.load(load<u8>(digit, 2), lowFunctions)),
      v128.and(h3, v128.load(load<u8>(digit, 3), lowFunctions)),
    ),
  );
}

/** Returns the end of the list of the items that are still undecided. Digits past the last are 0. */
export function compare(listEnd: usize, vector: usize, round: u32, nibble: u32, first: u32): usize {
  const table = field(Pass.table);
  let countedRow: usize = 0;
  let counts: usize = 0;
  let termsEnd = terms;
  for (let transition: usize = 0; transition < transitionCount; transition++) {
    const chance = ofTransition(transition, Transition.chance);
    if (ofTransition(transition, Transition.round) !== round || chance === Chance.certain) continue;
    if (chance === Chance.byCount) {
      countedRow = flowRows + transition * ROW;
      counts = countsOf(ofTransition(transition, Transition.source), vector) + nibble * 4 * ROW;
      const own = tableData(table, transition) + 4 * nibble * DIGITS;
      for (let at: u32 = 0; at < u32(BLOCK_DIGITS); at++)
        set(truthTables, at, first + at < u32(DIGITS) ? get(own, first + at) : 0);
    } else if (nibble === 0) {
      const term = changetype<Term>(termsEnd);
      const perNode = chance === Chance.perNode;
      term.row = flowRows + transition * ROW;
      term.probability = perNode ? tableData(table, transition) : entryAt(table, transition, Entry.probability);
      term.stride = perNode ? 4 * PROBABILITY_WORDS : 0;
      termsEnd += offsetof<Term>();
    }
  }

  const succeeded = succeededRows + round * ROW;
  let kept: usize = 0;
  for (let at: usize = 0; at < listEnd; at += 4) {
    const item = load<usize>(at, listedItems);
    let t0 = noLanes();
    let t1 = t0;
    let t2 = t0;
    let t3 = t0;
    if (countedRow) {
      storeLowFunctions(v128.load(counts + item), v128.load(counts + item, ROW));
      const lanes = v128.load(countedRow + item);
      const c2 = v128.load(counts + item, 2 * ROW);
      const upper = v128.and(lanes, v128.load(counts + item, 3 * ROW));
      const lower = v128.xor(lanes, upper);
      const h1 = v128.and(lower, c2);
      const h0 = v128.xor(lower, h1);
      const h3 = v128.and(upper, c2);
      const h2 = v128.xor(upper, h3);
      // V8 would make all the loads first, and run out of registers. The stores keep them in order.
      t0 = lookUp(truthTables, h0, h1, h2, h3);
      v128.store(spare, t0);
      t1 = lookUp(truthTables + 4, h0, h1, h2, h3);
      v128.store(spare, t1);
      t2 = lookUp(truthTables + 8, h0, h1, h2, h3);
      v128.store(spare, t2);
      t3 = lookUp(truthTables + 12, h0, h1, h2, h3);
    }
    for (let own = terms; own < termsEnd; own += offsetof<Term>()) {
      const term = changetype<Term>(own);
      const lanes = v128.load(term.row + item);
      const probability = rotl<u64>(load<u64>(term.probability + term.stride * itemNode(item)), 32);
      const digits = i32x4.splat(i32((probability << u64(first)) >> 32));
      t0 = v128.or(t0, v128.and(lanes, i32x4.shr_s(digits, 31)));
      t1 = v128.or(t1, v128.and(lanes, i32x4.shr_s(i32x4.shl(digits, 1), 31)));
      t2 = v128.or(t2, v128.and(lanes, i32x4.shr_s(i32x4.shl(digits, 2), 31)));
      t3 = v128.or(t3, v128.and(lanes, i32x4.shr_s(i32x4.shl(digits, 3), 31)));
    }
    // A lane is decided at the first digit that differs, and succeeds if that digit of its probability is 1.
    const undecided0 = v128.load(item, undecidedRow);
    const undecided1 = v128.andnot(undecided0, v128.xor(t0, v128.load(4 * at, randomRows)));
    const undecided2 = v128.andnot(undecided1, v128.xor(t1, v128.load(4 * at, randomRows + ROW)));
    const undecided3 = v128.andnot(undecided2, v128.xor(t2, v128.load(4 * at, randomRows + 2 * ROW)));
    const undecided4 = v128.andnot(undecided3, v128.xor(t3, v128.load(4 * at, randomRows + 3 * ROW)));
    const early = v128.or(
      v128.and(t0, v128.xor(undecided0, undecided1)),
      v128.and(t1, v128.xor(undecided1, undecided2)),
    );
    const late = v128.or(
      v128.and(t2, v128.xor(undecided2, undecided3)),
      v128.and(t3, v128.xor(undecided3, undecided4)),
    );
    addLanes(succeeded + item, v128.or(early, late));
    v128.store(item, undecided4, undecidedRow);
    store<usize>(kept, item, listedItems);
    kept += usize(v128.any_true(undecided4)) * 4;
  }
  return kept;
}
