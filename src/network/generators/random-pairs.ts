import type { Random } from '../../base/random.ts';
import { EdgeBuffer } from '../edge-buffer.ts';
import type { Generator } from './parameters.ts';

/** Consecutive nodes. */
interface Block {
  readonly start: number;
  readonly size: number;
}

/** Erdős–Rényi G(n, p). */
export const er: Generator = {
  parameters: ['n', 'k', 'p'],
  example: 'er:n=1e4,k=10',
  build(parameters, random) {
    const size = parameters.whole('n', { min: 1 });
    const probability =
      parameters.oneOf('k', 'p') === 'p'
        ? parameters.number('p', { max: 1 })
        : parameters.number('k', { max: size - 1 }) / Math.max(1, size - 1);
    const expected = (probability * size * (size - 1)) / 2;
    parameters.checkSize(size, expected);
    const edges = bufferFor(expected);
    linkPairs(edges, { start: 0, size }, undefined, probability, random);
    return { nodeCount: size, edges: edges.view() };
  },
};

/** The stochastic block model with one probability within blocks and one between them, or a whole matrix. */
export const sbm: Generator = {
  parameters: ['n', 'blocks', 'sizes', 'kin', 'kout', 'pin', 'pout', 'p'],
  example: 'sbm:n=1e4,blocks=4,kin=8,kout=2',
  build(parameters, random) {
    let sizes: number[];
    if (parameters.oneOf('blocks', 'sizes') === 'sizes') sizes = parameters.list('sizes', { min: 1, whole: true });
    else {
      const total = parameters.whole('n', { min: 1 });
      parameters.checkSize(total, 0);
      const length = parameters.whole('blocks', { min: 1, max: total });
      sizes = Array.from({ length }, (_, block) => Math.floor((total + length - 1 - block) / length));
    }
    let nodeCount = 0;
    let inside = 0;
    const blocks = sizes.map((size) => {
      nodeCount += size;
      inside += (size * (size - 1)) / 2;
      return { start: nodeCount - size, size };
    });
    const across = (nodeCount * (nodeCount - 1)) / 2 - inside;
    const links: [Block, Block | undefined, number][] = [];
    if (parameters.has('p')) {
      const matrix = parameters.list('p', { max: 1 });
      const side = blocks.length;
      if (matrix.length !== side ** 2) parameters.refuse(`p must list ${side ** 2} probabilities, row by row`);
      matrix.forEach((probability, cell) => {
        const [row, column] = [Math.floor(cell / side), cell % side];
        if (probability !== matrix[column * side + row]) parameters.refuse('p must be a symmetric matrix');
        if (column <= row) links.push([blocks[row], column < row ? blocks[column] : undefined, probability]);
      });
    } else {
      const [within, between] = Object.entries({ in: inside, out: across }).map(([suffix, pairs]) => {
        const name = parameters.oneOf(`k${suffix}`, `p${suffix}`);
        const most = name.startsWith('k') ? (2 * pairs) / nodeCount : 1;
        return parameters.number(name, { max: most }) / (most || 1);
      });
      for (const block of blocks)
        links.push([block, undefined, within], [block, { start: 0, size: block.start }, between]);
    }
    const expected = links.reduce((sum, [{ size }, other, p]) => sum + p * size * (other?.size ?? (size - 1) / 2), 0);
    parameters.checkSize(nodeCount, expected);
    const edges = bufferFor(expected);
    for (const [rows, columns, probability] of links) linkPairs(edges, rows, columns, probability, random);
    const block = sizes.flatMap((size, index) => new Array<number>(size).fill(index));
    return { nodeCount, edges: edges.view(), attributes: { block } };
  },
};

function bufferFor(expected: number): EdgeBuffer {
  return new EdgeBuffer(expected + 6 * Math.sqrt(expected));
}

/**
 * Links each pair across two blocks, or within `rows` alone, with one probability. It skips the geometric gaps
 * between edges (Batagelj and Brandes, 2005), so the time is linear in nodes and edges.
 */
function linkPairs(edges: EdgeBuffer, rows: Block, columns: Block | undefined, probability: number, random: Random) {
  if (probability === 0) return;
  const scale = 1 / Math.log1p(-probability);
  const gap = () => Math.floor(Math.log(1 - random.uniform()) * scale);
  const firstColumn = (columns ?? rows).start;
  let column = gap();
  for (let row = 0; row < rows.size; row++) {
    const width = columns?.size ?? row;
    for (; column < width; column += 1 + gap()) edges.add(rows.start + row, firstColumn + column);
    column -= width;
  }
}
