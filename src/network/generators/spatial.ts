import { EdgeBuffer } from '../edge-buffer.ts';
import type { Generator } from './parameters.ts';

/** The chance that two uniform points in a unit box lie within r ≤ 1/2: coefficients of r^d, r^(d+1), ... */
const OPEN_BOX = [
  [2, -1],
  [Math.PI, -8 / 3, 1 / 2],
  [(4 * Math.PI) / 3, (-3 * Math.PI) / 2, 8 / 5, -1 / 6],
];

/** A random geometric network: uniform points in a unit box, linked when nearer than a radius. */
export const spatial: Generator = {
  parameters: ['n', 'k', 'radius', 'dimensions', 'boundary'],
  example: 'spatial:n=1e4,k=10',
  build(parameters, random) {
    const nodeCount = parameters.whole('n', { min: 2 });
    const dimensions = parameters.whole('dimensions', { min: 1, max: 3, fallback: 2 });
    const periodic = parameters.choice('boundary', ['open', 'periodic']) === 'periodic';
    const terms = OPEN_BOX[dimensions - 1].slice(0, periodic ? 1 : undefined);
    const meanDegree = (r: number) =>
      (nodeCount - 1) * terms.reduce((sum, term, power) => sum + term * r ** (dimensions + power), 0);
    let radius = 0;
    if (parameters.oneOf('k', 'radius') === 'radius') radius = parameters.number('radius', { max: 0.5 });
    else {
      const degree = parameters.number('k', { max: Math.floor(meanDegree(0.5) * 100) / 100 });
      for (let step = 0.25; step > 1e-16; step /= 2) if (meanDegree(radius + step) <= degree) radius += step;
    }
    const expected = (nodeCount * meanDegree(radius)) / 2;
    parameters.checkSize(nodeCount, expected);
    const points = Array.from({ length: dimensions }, () => new Float64Array(nodeCount).map(() => random.uniform()));
    const grid = sortIntoCells(points, Math.floor(Math.min(1 / radius, nodeCount ** (1 / dimensions))));
    const edges = new EdgeBuffer(expected * 1.01);
    linkNear(edges, grid, radius, periodic);
    const attributes = Object.fromEntries(grid.axes.map((places, axis) => ['xyz'[axis], Array.from(places)]));
    return { nodeCount, edges: edges.view(), attributes };
  },
};

interface Grid {
  /** Cells along each axis. */
  readonly side: number;
  /** Cell c holds the nodes from `starts[c]` to `starts[c + 1]`. */
  readonly starts: Uint32Array;
  readonly axes: Float64Array[];
}

/** Numbering the nodes cell by cell keeps neighbours close in memory. */
function sortIntoCells(points: Float64Array[], side: number): Grid {
  const cells = new Uint32Array(points[0].length);
  for (const places of points.toReversed()) {
    for (let node = 0; node < cells.length; node++) cells[node] = cells[node] * side + Math.floor(places[node] * side);
  }
  const starts = new Uint32Array(side ** points.length + 1);
  for (const cell of cells) starts[cell + 1]++;
  for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  const axes = points.map((places) => {
    const cursors = starts.slice();
    const sorted = new Float64Array(places.length);
    for (let node = 0; node < cells.length; node++) sorted[cursors[cells[node]]++] = places[node];
    return sorted;
  });
  return { side, starts, axes };
}

function linkNear(edges: EdgeBuffer, { side, starts, axes }: Grid, radius: number, periodic: boolean): void {
  const adjacent = Array.from({ length: side }, (_, place) => {
    const places = [place - 1, place, place + 1].map((near) => (periodic ? (near + side) % side : near));
    return [...new Set(places)].filter((near) => near >= 0 && near < side);
  });
  const linkCells = (cell: number, other: number) => {
    for (let a = starts[cell]; a < starts[cell + 1]; a++) {
      for (let b = starts[other]; b < Math.min(a, starts[other + 1]); b++) {
        let squared = 0;
        for (let axis = 0; axis < axes.length; axis++) {
          const gap = Math.abs(axes[axis][a] - axes[axis][b]);
          squared += (periodic ? Math.min(gap, 1 - gap) : gap) ** 2;
        }
        if (squared < radius * radius) edges.add(a, b);
      }
    }
  };
  const visit = (cell: number, other: number, stride: number, axesLeft: number) => {
    if (axesLeft === 0) return other <= cell && linkCells(cell, other);
    for (const place of adjacent[Math.floor(cell / stride) % side]) {
      visit(cell, other + place * stride, stride * side, axesLeft - 1);
    }
  };
  for (let cell = 0; cell < starts.length - 1; cell++) visit(cell, 0, 1, axes.length);
}
