import { rowLengths } from '../../network/measures/degrees.ts';
import type { Network } from '../../network/network.ts';
import { toLog } from './logarithms.ts';

/** The arcs as the kernels read them. Each layer has a row for every node: row = layer × nodes + node. */
export interface Arcs {
  readonly offsets: Uint32Array;
  readonly neighbours: Uint32Array;
  /**
   * With weights: the logarithm of its layer's `maxWeights` ÷ weight for each arc, then the least of each row.
   * On a temporal network: see contact-list.ts.
   */
  readonly data: Int32Array;
  readonly isWeighted: boolean;
  /** The logarithm of each number up to the greatest length of a row. */
  readonly logDegrees: Int32Array;
  /** The mean length of the row that an arc is in, ⟨k²⟩ ÷ ⟨k⟩. */
  readonly neighbourDegree: number;
}

/** What the rates of a job must know of the weights. */
export interface Weights {
  /** Undefined if all arcs of a layer weigh the same. */
  readonly of?: (arc: number) => number;
  /** By layer. */
  readonly greatest: readonly number[];
  /** The least above 0. */
  readonly least: number;
  /** The greatest product of a node's out-degree and its heaviest arc. */
  readonly greatestRow: number;
}

/** @param convert Gives an arc's weight in place of the network's own. */
export function weightsOf(network: Network, convert?: (arc: number) => number): Weights {
  const { nodeCount, offsets, layers, weights } = network;
  const of = convert ?? (weights && ((arc: number) => weights[arc]));
  const greatest: number[] = (network.layerNames ?? ['']).map(() => (of ? 0 : 1));
  if (!of) return { greatest, least: 1, greatestRow: rowLengths(offsets).longest };
  const smallest = greatest.map(() => Infinity);
  let [least, greatestRow] = [Infinity, 0];
  for (let node = 0; node < nodeCount; node++) {
    let most = 0;
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      const weight = of(arc);
      const layer = layers?.[arc] ?? 0;
      most = Math.max(most, weight);
      greatest[layer] = Math.max(greatest[layer], weight);
      smallest[layer] = Math.min(smallest[layer], weight);
      if (weight > 0) least = Math.min(least, weight);
    }
    greatestRow = Math.max(greatestRow, (offsets[node + 1] - offsets[node]) * most);
  }
  const isEven = layers && smallest.every((weight, layer) => weight >= greatest[layer]);
  return { of: isEven ? undefined : of, greatest: layers ? greatest : [greatest[0] || 1], least, greatestRow };
}

/** Each arc's share of all the weight into its target. */
export function shares({ nodeCount, neighbours, weights }: Network): (arc: number) => number {
  const totals = new Float64Array(nodeCount);
  for (let arc = 0; arc < neighbours.length; arc++) totals[neighbours[arc]] += weights?.[arc] ?? 1;
  return (arc) => (weights?.[arc] ?? 1) / (totals[neighbours[arc]] || 1);
}

/**
 * Sorts arcs into rows by counting, and keeps their order within a row.
 * @param sizeOf How many entries an arc takes.
 * @returns The rows' offsets, and a function that visits each arc with the place of its first entry.
 */
export function layerRows(network: Network, sizeOf: (arc: number) => number = () => 1) {
  const { nodeCount, layers } = network;
  const eachArc = (visit: (arc: number, row: number) => void) => {
    for (let node = 0; node < nodeCount; node++) {
      const end = network.offsets[node + 1];
      for (let arc = network.offsets[node]; arc < end; arc++)
        visit(arc, layers ? layers[arc] * nodeCount + node : node);
    }
  };
  const offsets = new Uint32Array((network.layerNames?.length ?? 1) * nodeCount + 1);
  eachArc((arc, row) => {
    offsets[row + 1] += sizeOf(arc);
  });
  for (let row = 1; row < offsets.length; row++) offsets[row] += offsets[row - 1];
  const place = (visit: (arc: number, at: number) => void) => {
    const cursors = offsets.slice();
    eachArc((arc, row) => {
      visit(arc, cursors[row]);
      cursors[row] += sizeOf(arc);
    });
  };
  return { offsets, place };
}

export function staticArcs(network: Network, { of, greatest }: Weights): Arcs {
  const { layers } = network;
  let { offsets, neighbours } = network;
  const rowCount = greatest.length * network.nodeCount;
  const data = new Int32Array(of ? neighbours.length + rowCount : 0);
  const logOf = (arc: number) => toLog((greatest[layers?.[arc] ?? 0] || 1) / (of?.(arc) ?? 1));
  if (layers) {
    const rows = layerRows(network);
    [offsets, neighbours] = [rows.offsets, new Uint32Array(neighbours.length)];
    rows.place((arc, at) => {
      neighbours[at] = network.neighbours[arc];
      if (of) data[at] = logOf(arc);
    });
  } else if (of) for (let arc = 0; arc < neighbours.length; arc++) data[arc] = logOf(arc);

  for (let row = 0; of && row < rowCount; row++) {
    let least = toLog(Infinity);
    for (let arc = offsets[row]; arc < offsets[row + 1]; arc++) least = Math.min(least, data[arc]);
    data[neighbours.length + row] = least;
  }
  const { longest, squares } = rowLengths(offsets);
  const logDegrees = new Int32Array(longest + 1).map((_, degree) => toLog(degree));
  const neighbourDegree = squares / neighbours.length || 0;
  return { offsets, neighbours, data, isWeighted: of !== undefined, logDegrees, neighbourDegree };
}
