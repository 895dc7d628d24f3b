// Cache blocking: a step works on a chunk of nodes at a time, and on one vector of it after another, in short loops
// over rows that stay in the first-level cache. The loops that depend on the model are passes, which the host writes:
// see src/engines/discrete/cpu/passes.

import { Pass, ROW_BYTES, Row } from '../../src/engines/discrete/cpu/layout';
import { get, set } from '../shared/words';

export const ROW: usize = ROW_BYTES;
const rows = memory.data(Row.COUNT * ROW_BYTES, 64);

export const chunkNodes = rows + Row.nodes * ROW;
export const wakes = rows + Row.wakes * ROW;
export const countedItems = rows + Row.countedItems * ROW;
export const neighbourStarts = rows + Row.neighbourStarts * ROW;
export const neighbourEnds = rows + Row.neighbourEnds * ROW;
export const listedItems = rows + Row.listedItems * ROW;
export const listedNodes = rows + Row.listedNodes * ROW;
export const undecidedRow = rows + Row.undecided * ROW;
export const mayChangeRow = rows + Row.mayChange * ROW;
export const randomRows = rows + Row.random * ROW;
export const succeededRows = rows + Row.succeeded * ROW;
export const flowRows = rows + Row.flows * ROW;
export const passFields = rows + Row.pass * ROW;

export let chunkSize: u32;
/** Bytes of a row that are in use. */
export let rowEnd: usize;
/** The time that the step starts from, and whether it keeps the active set. */
export let time: u32;
export let isSparse: bool;

export function rowsAddress(): usize {
  return rows;
}

export function setChunkSize(nodes: u32): void {
  chunkSize = nodes;
  rowEnd = nodes * 16;
}

export function setStep(now: u32, sparse: bool): void {
  time = now;
  isSparse = sparse;
}

// @inline
export function setField(field: Pass, value: usize): void {
  set(passFields, field, u32(value));
}

// @inline
export function field(name: Pass): usize {
  return get(passFields, name);
}

/** @param end Of the pass's list of words. It must not be empty. */
// @inline
export function runPass(slot: u32, end: usize): usize {
  setField(Pass.end, end);
  return call_indirect<usize>(slot);
}

// @inline
export function itemNode(item: usize): u32 {
  return load<u32>(item >> 2, chunkNodes);
}

// @inline
export function noLanes(): v128 {
  return i32x4(0, 0, 0, 0);
}

// @inline
export function addLanes(at: usize, lanes: v128): void {
  v128.store(at, v128.or(v128.load(at), lanes));
}

// @inline
export function keepLanes(at: usize, lanes: v128): void {
  v128.store(at, v128.and(v128.load(at), lanes));
}

/** The carry of a full adder. Its sum is `sum3`. */
// @inline
export function carry3(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.and(a, b), v128.and(v128.xor(a, b), c));
}

// @inline
export function sum3(a: v128, b: v128, c: v128): v128 {
  return v128.xor(v128.xor(a, b), c);
}
