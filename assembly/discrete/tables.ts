// Reads the model's records and the table buffer: a header for each vector, then tables of probabilities.

import { Entry, Header, Regime, State, Transition } from '../../src/engines/discrete/layout';
import { headerWords, model, tables, transitionCount } from './globals';

// @inline
export function ofTransition(transition: usize, field: Transition): u32 {
  return load<u32>(model + (transition * Transition.WORDS + field) * 4);
}

// @inline
export function ofState(state: usize, field: State): u32 {
  return load<u32>(model + (transitionCount * Transition.WORDS + state * State.WORDS + field) * 4);
}

// @inline
export function ofVector(vector: usize, field: Header): u32 {
  return load<u32>(tables + (vector * headerWords + field) * 4);
}

// @inline
export function regimeAt(vector: usize, regime: usize, field: Regime): usize {
  return tables + (vector * headerWords + Header.WORDS + regime * Regime.WORDS + field) * 4;
}

// @inline
export function tableOf(vector: usize, regime: usize): usize {
  return tables + load<usize>(regimeAt(vector, regime, Regime.table)) * 4;
}

/** The entries of states follow those of transitions. */
// @inline
export function entryAt(table: usize, entry: usize, field: Entry): usize {
  return table + (entry * Entry.WORDS + field) * 4;
}

// @inline
export function tableData(table: usize, entry: usize): usize {
  return table + load<usize>(entryAt(table, entry, Entry.data)) * 4;
}
