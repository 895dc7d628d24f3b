import type { Generator, Parameters } from './parameters.ts';

/** Each node is linked to its k nearest neighbours round a circle. */
export const ring: Generator = {
  parameters: ['n', 'k'],
  example: 'ring:n=512,k=2',
  build: (parameters) => ringOf(parameters, parameters.whole('k', { fallback: 2 })),
};

/** Watts–Strogatz: the far end of each edge of a ring moves, with probability p, to a node that is no neighbour yet. */
export const ws: Generator = {
  parameters: ['n', 'k', 'p'],
  example: 'ws:n=1e4,k=6,p=0.1',
  build(parameters, random) {
    const probability = parameters.number('p', { max: 1 });
    const { nodeCount, edges } = ringOf(parameters, parameters.whole('k'));
    const { sources, targets } = edges;
    const reach = targets.length / nodeCount;
    const degrees = new Uint32Array(nodeCount).fill(2 * reach);
    const owns = (node: number, other: number) => {
      for (let edge = node * reach; edge < (node + 1) * reach; edge++) if (targets[edge] === other) return true;
      return false;
    };
    for (let edge = 0; edge < targets.length; edge++) {
      const node = sources[edge];
      if (random.uniform() >= probability || degrees[node] === nodeCount - 1) continue;
      let target: number;
      do target = random.below(nodeCount);
      while (target === node || owns(node, target) || owns(target, node));
      degrees[targets[edge]]--;
      degrees[target]++;
      targets[edge] = target;
    }
    return { nodeCount, edges };
  },
};

/** Node v owns the k / 2 edges from position v k / 2 on. */
function ringOf(parameters: Parameters, degree: number) {
  const nodeCount = parameters.whole('n', { min: 3 });
  if (degree % 2 || degree < 2 || degree >= nodeCount) {
    parameters.refuse('k must be even, at least 2 and below n, since a node has k/2 neighbours on each side');
  }
  const reach = degree / 2;
  parameters.checkSize(nodeCount, nodeCount * reach);
  const sources = new Uint32Array(nodeCount * reach);
  const targets = new Uint32Array(nodeCount * reach);
  for (let node = 0, edge = 0; node < nodeCount; node++) {
    for (let step = 1; step <= reach; step++) {
      sources[edge] = node;
      targets[edge++] = (node + step) % nodeCount;
    }
  }
  return { nodeCount, edges: { sources, targets } };
}
