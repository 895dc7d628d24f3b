import type { Generator } from './parameters.ts';

/** Barabási–Albert: a clique of m + 1 nodes, then each node links to m distinct earlier ones in proportion to degree. */
export const ba: Generator = {
  parameters: ['n', 'm'],
  example: 'ba:n=1e4,m=5',
  build(parameters, random) {
    const nodeCount = parameters.whole('n', { min: 2 });
    const links = parameters.whole('m', { min: 1, max: nodeCount - 1 });
    const edgeCount = links * nodeCount - (links * (links + 1)) / 2;
    parameters.checkSize(nodeCount, edgeCount);
    const sources = new Uint32Array(edgeCount);
    const targets = new Uint32Array(edgeCount);
    const lastChosenBy = new Uint32Array(nodeCount);
    let edge = 0;
    for (let node = 1; node < nodeCount; node++) {
      const ends = 2 * edge;
      for (let link = 0; link < Math.min(node, links); link++) {
        let target = link;
        if (node > links) {
          do {
            // A uniform end of an earlier edge is a node in proportion to its degree.
            const end = random.below(ends);
            target = end & 1 ? targets[end >>> 1] : sources[end >>> 1];
          } while (lastChosenBy[target] === node);
          lastChosenBy[target] = node;
        }
        sources[edge] = node;
        targets[edge++] = target;
      }
    }
    return { nodeCount, edges: { sources, targets } };
  },
};
