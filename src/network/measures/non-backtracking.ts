import type { Adjacency, Network } from '../network.ts';
import { arcSources, findArc, inducedRows, selectNodes, undirectedRows } from '../subnetwork.ts';
import { componentMembers, strongComponents } from './components.ts';
import { degrees } from './degrees.ts';
import { lanczos } from './lanczos.ts';
import { perron } from './perron.ts';
import { adjacencyOperator, dot, type Operator, stepBudget } from './vectors.ts';

export interface Eigenvalue {
  readonly value: number;
  /** If false, the search ran out of steps and the value is approximate. */
  readonly converged: boolean;
}

/** The growth rate of the number of walks that never turn straight back, ignoring weights: 0 on a tree. */
export function nonBacktrackingEigenvalue({ offsets, neighbours, directed }: Network): Eigenvalue {
  const rows = { offsets, neighbours };
  if (!directed) return ofCore(rows, rows, undirectedRadius);
  const parts = strongComponents(rows);
  const members = componentMembers(parts);
  let best = { value: 0, converged: true };
  for (let part = 0; part < parts.count; part++) {
    if (parts.sizes[part] < 3) continue;
    const { nodes, position } = members(part);
    const block = inducedRows(rows, nodes, position);
    const { value, converged } = ofCore(block, undirectedRows(block), directedRadius);
    best = { value: Math.max(value, best.value), converged: converged && best.converged };
  }
  return best;
}

/** Such walks die in trees, so only the 2-core of the undirected `skeleton` matters; bare cycles give exactly 1. */
function ofCore(rows: Adjacency, skeleton: Adjacency, radius: (core: Adjacency) => Eigenvalue): Eigenvalue {
  const degree = degrees(skeleton);
  const leaves = [...degree.keys()].filter((node) => degree[node] === 1);
  for (const leaf of leaves) {
    for (let arc = skeleton.offsets[leaf]; arc < skeleton.offsets[leaf + 1]; arc++) {
      const other = skeleton.neighbours[arc];
      if (degree[other] > 1 && --degree[other] === 1) leaves.push(other);
    }
  }
  const { nodes, position } = selectNodes(degree.length, (node) => degree[node] > 1);
  if (nodes.every((node) => degree[node] === 2)) return { value: nodes.length ? 1 : 0, converged: true };
  return radius(nodes.length === degree.length ? rows : inducedRows(rows, nodes, position));
}

/**
 * By the Ihara–Bass formula, the answer is the largest r at which H(r) = r² - r A + D - 1 is singular. For any x,
 * the larger root of xᵀ H(r) x = 0 is a lower bound. Taking x from the lowest mode of H at the last bound is
 * Newton's method, and needs only symmetric problems on the nodes.
 */
function undirectedRadius(core: Adjacency): Eigenvalue {
  const degree = degrees(core);
  const multiply = adjacencyOperator(core);
  const [scale, scratch] = [new Float64Array(degree.length), new Float64Array(degree.length)];
  const scaled: Operator = (y, out) => {
    for (let node = 0; node < y.length; node++) scratch[node] = scale[node] * y[node];
    multiply(scratch, out);
    for (let node = 0; node < y.length; node++) out[node] *= scale[node];
  };
  let x: Float64Array = new Float64Array(degree.length).fill(1);
  let value = core.neighbours.length / degree.length - 1;
  let stepsLeft = stepBudget(core);
  for (let tolerance = 1e-2; stepsLeft > 0; ) {
    for (let node = 0; node < scale.length; node++) scale[node] = 1 / Math.sqrt(value ** 2 + degree[node] - 1);
    const start = x.map((entry, node) => entry / scale[node]);
    const mode = lanczos(x.length, scaled, { start, tolerance, maxSteps: Math.ceil(stepsLeft / 2) + 10 });
    stepsLeft -= mode.steps + 1;
    x = mode.vector().map((entry, node) => entry * scale[node]);
    multiply(x, scratch);
    const squares = dot(x, x);
    const half = dot(x, scratch) / squares / 2;
    const constant = x.reduce((sum, entry, node) => sum + (degree[node] - 1) * entry ** 2, 0) / squares;
    const bound = half + Math.sqrt(Math.max(0, half ** 2 - constant));
    const gain = Math.max(0, bound / value - 1);
    value = Math.max(value, bound);
    if (mode.converged && tolerance <= 1e-8 && gain < 1e-7) return { value, converged: true };
    tolerance = Math.max(1e-8, Math.min(tolerance, gain) / 100);
  }
  return { value, converged: false };
}

function directedRadius(core: Adjacency): Eigenvalue {
  const { offsets, neighbours } = core;
  const reverse = Int32Array.from(arcSources(core), (source, arc) => findArc(core, neighbours[arc], source));
  const leaving = new Float64Array(offsets.length - 1);
  const operator: Operator = (x, out) => {
    for (let node = 0, arc = 0; node < leaving.length; node++) {
      let sum = 0;
      for (; arc < offsets[node + 1]; arc++) sum += x[arc];
      leaving[node] = sum;
    }
    for (let arc = 0; arc < x.length; arc++)
      out[arc] = leaving[neighbours[arc]] - (reverse[arc] < 0 ? 0 : x[reverse[arc]]);
  };
  return perron(neighbours.length, operator, stepBudget(core));
}
