import { InputError } from '../../base/errors.ts';
import type { Network } from '../../network/network.ts';
import { stepsOf, timeSpan } from '../../network/temporal.ts';
import { type Arcs, layerRows, type Weights } from './arcs.ts';

const MAX_UNITS = 2 ** 31;

/**
 * A temporal network's contacts, cut into pieces no longer than the mean contact, in order of start in each row.
 * `data` holds each piece's start, then the lengths and the shares if they differ. A share is the part of the attempts
 * on the longest and heaviest piece that this one keeps, out of 2^32. Times are whole units of 2^(32 − unitShift) ticks.
 */
export interface ContactList extends Arcs {
  readonly unitShift: number;
  readonly units: number;
  readonly longestPiece: number;
  readonly lengthsAt: number;
  readonly sharesAt: number;
}

/** @param ticksPerUnit Undefined in discrete time, where a unit of the list is a step. */
export function contactList(network: Network, weights: Weights, timeUnit: number, ticksPerUnit?: number): ContactList {
  const { ends, layers } = network as Required<Network>;
  const { origin, length } = timeSpan(network);
  const bits = ticksPerUnit ? Math.max(0, Math.ceil(Math.log2(((length / timeUnit) * ticksPerUnit) / MAX_UNITS))) : 32;
  const scale = (ticksPerUnit ?? 0) / 2 ** bits / timeUnit;
  const steps = ticksPerUnit ? undefined : stepsOf(network, timeUnit);
  const units = steps?.total ?? Math.max(1, Math.round(length * scale));
  if (steps && units > MAX_UNITS / 4) {
    throw new InputError(`The contact list lasts ${units} steps, which is too many. Raise \`timeUnit\`.`, 'timeUnit');
  }
  const starts = steps ? (network.starts as Float64Array) : startsWithoutOverlap(network);
  const startOf = steps?.first ?? ((arc: number) => Math.round((starts[arc] - origin) * scale));
  const lengthOf = steps?.count ?? ((arc: number) => Math.max(1, Math.round((ends[arc] - starts[arc]) * scale)));
  // What rounding did to a contact's length is made up for in its share.
  const exposureOf = (arc: number) => (steps ? 1 : Math.min(1, ((ends[arc] - starts[arc]) * scale) / lengthOf(arc)));

  let [total, shortest, longest, leastExposure] = [0, Infinity, 1, 1];
  for (let arc = 0; arc < starts.length; arc++) {
    const own = lengthOf(arc);
    total += own;
    shortest = Math.min(shortest, own);
    longest = Math.max(longest, own);
    leastExposure = Math.min(leastExposure, exposureOf(arc));
  }
  const longestPiece = Math.min(longest, Math.ceil(total / starts.length) || 1);
  const piecesOf = shortest === longest ? undefined : (arc: number) => Math.ceil(lengthOf(arc) / longestPiece);
  const { offsets, place } = layerRows(network, piecesOf);
  const count = offsets[offsets.length - 1];
  const lengthsAt = piecesOf ? count : 0;
  const sharesAt = piecesOf || weights.of || leastExposure < 1 - 1e-4 ? count + lengthsAt : 0;
  const neighbours = new Uint32Array(count);
  const data = new Uint32Array(count + Math.max(lengthsAt, sharesAt));
  place((arc, first) => {
    const weight = weights.of ? weights.of(arc) / (weights.greatest[layers?.[arc] ?? 0] || 1) : 1;
    for (let at = first, done = 0, whole = lengthOf(arc); done < whole; at++, done += longestPiece) {
      const own = Math.min(longestPiece, whole - done);
      neighbours[at] = network.neighbours[arc];
      data[at] = startOf(arc) + done;
      if (lengthsAt) data[lengthsAt + at] = own;
      if (sharesAt)
        data[sharesAt + at] = Math.max(0, Math.round((own / longestPiece) * weight * exposureOf(arc) * 2 ** 32) - 1);
    }
  });
  const columns = [neighbours, data, ...[lengthsAt, sharesAt].filter(Boolean).map((at) => data.subarray(at))];
  sortRows(offsets, data, columns);
  const settings = { unitShift: 32 - bits, units, longestPiece, lengthsAt, sharesAt };
  return {
    offsets,
    neighbours,
    data: new Int32Array(data.buffer),
    isWeighted: false,
    logDegrees: new Int32Array(),
    neighbourDegree: 0,
    ...settings,
  };
}

/** An edge is on or off, so a contact that overlaps an earlier one of its pair and layer starts when that ends. */
function startsWithoutOverlap(network: Network): Float64Array {
  const { offsets, neighbours, layers, starts, ends } = network as Required<Network>;
  let moved = starts;
  for (let node = 0; node < network.nodeCount; node++) {
    for (
      let arc = offsets[node] + 1, latest = ends[arc - 1];
      arc < offsets[node + 1];
      latest = Math.max(latest, ends[arc++])
    ) {
      if (neighbours[arc] !== neighbours[arc - 1] || layers?.[arc] !== layers?.[arc - 1]) latest = -Infinity;
      if (latest - starts[arc] <= 1e-9 * (ends[arc] - starts[arc])) continue;
      if (moved === starts) moved = starts.slice();
      moved[arc] = Math.min(latest, ends[arc]);
    }
  }
  return moved;
}

/** Sorts each row of the columns by its keys, as 64-bit numbers that end in each entry's place. */
function sortRows(offsets: Uint32Array, keys: Uint32Array, columns: readonly Uint32Array[]): void {
  const longest = offsets.reduce((most, end, row) => Math.max(most, end - (offsets[row - 1] ?? 0)), 0);
  const order = new BigUint64Array(longest);
  const words = new Uint32Array(order.buffer);
  const moved = new Uint32Array(longest);
  for (let row = 0; row + 1 < offsets.length; row++) {
    const [first, size] = [offsets[row], offsets[row + 1] - offsets[row]];
    if (size < 2) continue;
    for (let at = 0; at < size; at++) {
      words[2 * at] = at;
      words[2 * at + 1] = keys[first + at];
    }
    order.subarray(0, size).sort();
    for (const column of columns) {
      for (let at = 0; at < size; at++) moved[at] = column[first + words[2 * at]];
      column.set(moved.subarray(0, size), first);
    }
  }
}
