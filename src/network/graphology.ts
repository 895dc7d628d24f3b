import type { AbstractGraph } from 'graphology-types';
import { InputError } from '../base/errors.ts';
import { assemble } from './assemble.ts';
import { AttributeTable } from './formats/attributes.ts';
import { GraphBuilder } from './formats/graph-builder.ts';
import { Reading } from './formats/reading.ts';
import { nodeLabel } from './labels.ts';
import type { AttributeColumn, Network } from './network.ts';
import type { NetworkOptions } from './options.ts';
import type { Packed } from './pack.ts';
import { findArc } from './subnetwork.ts';
import { formatCount, quote } from './wording.ts';

/** The most entries that a JavaScript Map holds, and graphology keeps its nodes and its edges in one each. */
const GRAPHOLOGY_LIMIT = 2 ** 24;

/** Packs a graph with its attributes. Edge weights are used only if `weight` names their attribute. */
export function fromGraphology(
  graph: AbstractGraph,
  options: Pick<NetworkOptions, 'directed' | 'weight'> = {},
): Network {
  return packGraph(graph, new Reading('the graph', options)).network;
}

export function packGraph(graph: AbstractGraph, reading: Reading): Packed {
  const builder = new GraphBuilder(reading);
  builder.directed = graph.type === 'directed';
  const indices = new Map<string, number>();
  graph.forEachNode((key, attributes) => {
    indices.set(key, builder.node(key, undefined));
    builder.describe(indices.size - 1, Object.entries(attributes));
  });
  graph.forEachEdge((_key, attributes, source, target, _from, _to, undirected) => {
    builder.edge(
      source,
      target,
      Object.entries(attributes),
      `edge from ${quote(source)} to ${quote(target)}`,
      !undirected,
    );
  });
  const packed = assemble(builder.finish('json', 'graphology'), reading);
  const { network } = packed;
  // Of merged edges, the last one's attributes stay.
  const table = new AttributeTable(reading);
  graph.forEachEdge((_key, attributes, sourceKey, targetKey, _from, _to, undirected) => {
    const [source, target] = [indices.get(sourceKey), indices.get(targetKey)] as number[];
    const arcs = [
      findArc(network, source, target),
      undirected || !network.directed ? findArc(network, target, source) : -1,
    ];
    for (const [name, value] of Object.entries(attributes)) {
      for (const arc of arcs) if (arc >= 0) table.set(name, arc, value);
    }
  });
  const edgeAttributes = table.finish(network.neighbours.length);
  return edgeAttributes.size ? { ...packed, network: { ...network, edgeAttributes } } : packed;
}

export interface GraphologyOptions {
  /** `indices` keys each node by its index, and keeps its label in the attribute `label`. Default: `labels`. */
  readonly keys?: 'labels' | 'indices';
}

/** A graphology graph with the network's attributes, and its weights as `weight`. It takes about 320 bytes an edge. */
export async function toGraphology(
  network: Network,
  { keys = 'labels' }: GraphologyOptions = {},
): Promise<AbstractGraph> {
  const { nodeCount, edgeCount, directed, offsets, neighbours, weights } = network;
  if (Math.max(nodeCount, edgeCount) > GRAPHOLOGY_LIMIT) {
    throw new InputError(
      `graphology holds at most ${formatCount(GRAPHOLOGY_LIMIT, 'edge')}, and as many nodes. Use a smaller network.`,
    );
  }
  const reserved = keys === 'labels' && network.labels?.find((label) => label in Object.prototype);
  if (reserved)
    throw new InputError(`graphology loses the edges of a node called ${quote(reserved)}. Pass { keys: 'indices' }.`);
  const { default: Graph } = await import('graphology');
  const graph = new Graph({ type: directed ? 'directed' : 'undirected' });
  const keyOf = (node: number) => (keys === 'labels' ? nodeLabel(network, node) : String(node));
  for (let node = 0; node < nodeCount; node++) {
    graph.addNode(keyOf(node), {
      ...(keys === 'indices' && { label: nodeLabel(network, node) }),
      ...valuesAt(network.attributes, node),
    });
  }
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      if (!directed && neighbours[arc] < node) continue;
      graph.addEdge(keyOf(node), keyOf(neighbours[arc]), {
        ...valuesAt(network.edgeAttributes, arc),
        ...(weights && { weight: weights[arc] }),
      });
    }
  }
  return graph;
}

function valuesAt(columns: ReadonlyMap<string, AttributeColumn> | undefined, index: number) {
  return Object.fromEntries(
    [...(columns ?? [])].flatMap(([name, column]) => (column[index] === null ? [] : [[name, column[index]]])),
  );
}
