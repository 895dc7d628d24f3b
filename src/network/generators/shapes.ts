import { EdgeBuffer } from '../edge-buffer.ts';
import type { Generator, Parameters } from './parameters.ts';

export const complete: Generator = {
  parameters: ['n'],
  example: 'complete:n=100',
  build(parameters) {
    const nodeCount = parameters.whole('n', { min: 1 });
    const edgeCount = (nodeCount * (nodeCount - 1)) / 2;
    parameters.checkSize(nodeCount, edgeCount);
    const edges = new EdgeBuffer(edgeCount);
    for (let node = 1; node < nodeCount; node++) for (let other = 0; other < node; other++) edges.add(node, other);
    return { nodeCount, edges: edges.view() };
  },
};

/** Node 0 is the hub of n - 1 leaves. */
export const star: Generator = {
  parameters: ['n'],
  example: 'star:n=100',
  build: (parameters) => treeOf(parameters, parameters.whole('n', { min: 1 }), Number.POSITIVE_INFINITY),
};

/** A tree filled level by level from its root, node 0. */
export const tree: Generator = {
  parameters: ['n', 'depth', 'children'],
  example: 'tree:n=1000,children=2',
  build(parameters) {
    const children = parameters.whole('children', { min: 1, fallback: 2 });
    if (parameters.oneOf('n', 'depth') === 'n') return treeOf(parameters, parameters.whole('n', { min: 1 }), children);
    const levels = parameters.whole('depth') + 1;
    return treeOf(
      parameters,
      children === 1 ? levels : Math.round((children ** levels - 1) / (children - 1)),
      children,
    );
  },
};

function treeOf(parameters: Parameters, nodeCount: number, children: number) {
  parameters.checkSize(nodeCount, nodeCount - 1);
  const edges = new EdgeBuffer(nodeCount - 1);
  for (let node = 1; node < nodeCount; node++) edges.add(Math.floor((node - 1) / children), node);
  return { nodeCount, edges: edges.view() };
}

/** Node x + side y + side² z sits at (x, y, z). The triangular lattice adds one diagonal to each square. */
export const lattice: Generator = {
  parameters: ['side', 'dimensions', 'shape', 'boundary'],
  example: 'lattice:side=128,dimensions=2',
  build(parameters) {
    const side = parameters.whole('side', { min: 2 });
    const dimensions = parameters.whole('dimensions', { min: 1, max: 3, fallback: 2 });
    const triangular = parameters.choice('shape', ['square', 'triangular']) === 'triangular';
    const periodic = parameters.choice('boundary', ['periodic', 'open']) === 'periodic';
    if (triangular && dimensions !== 2) parameters.refuse('a triangular lattice has dimensions=2');
    const nodeCount = side ** dimensions;
    const edgeCount = nodeCount * (triangular ? 3 : dimensions);
    parameters.checkSize(nodeCount, edgeCount);
    const edges = new EdgeBuffer(edgeCount);
    const place = (node: number, stride: number) => Math.floor(node / stride) % side;
    /** The next node along an axis, or -1 beyond an open boundary. */
    const next = (node: number, stride: number) => {
      if (place(node, stride) < side - 1) return node + stride;
      return periodic ? node - stride * (side - 1) : -1;
    };
    const attributes: Record<string, number[]> = {};
    for (let axis = 0, stride = 1; axis < dimensions; axis++, stride *= side) {
      const places = new Array<number>(nodeCount);
      attributes['xyz'[axis]] = places;
      for (let node = 0; node < nodeCount; node++) {
        places[node] = place(node, stride);
        const neighbour = next(node, stride);
        if (neighbour < 0) continue;
        edges.add(node, neighbour);
        const diagonal = triangular && axis === 0 ? next(neighbour, side) : -1;
        if (diagonal >= 0) edges.add(node, diagonal);
      }
    }
    return { nodeCount, edges: edges.view(), attributes };
  },
};
