import type { Adjacency, Network } from '../network.ts';
import { inducedRows } from '../subnetwork.ts';
import { componentMembers, strongComponents } from './components.ts';
import { lanczos } from './lanczos.ts';
import { type Eigenpair, perron } from './perron.ts';
import { adjacencyOperator, normalise, stepBudget } from './vectors.ts';

/** Eigenvalues of two strong components that are this close count as equal. */
const TIE = 1e-9;

const eigenpairs = new WeakMap<Network, Eigenpair>();

/**
 * The spectral radius of the adjacency matrix A, weighted if the network is, and a vector with A x = value x.
 * In a directed network x is large at the nodes that spread most. The vector is shared: do not change it.
 */
export function leadingEigenpair(network: Network): Eigenpair {
  let pair = eigenpairs.get(network);
  if (!pair) {
    // Weights are brought near 1, so that their squares neither overflow nor vanish.
    const largest = network.weights?.reduce((a, b) => Math.max(a, b), 0) || 1;
    const scale = largest > 1e20 || largest < 1e-20 ? largest : 1;
    const rows = scale === 1 ? network : { ...network, weights: network.weights?.map((weight) => weight / scale) };
    const { value, vector, converged } = network.directed ? directedPair(rows) : symmetricPair(rows);
    pair = { value: value * scale, vector, converged };
    eigenpairs.set(network, pair);
  }
  return pair;
}

/** Lanczos tells the largest eigenvalue from its negative, so bipartite networks need no special care. */
function symmetricPair(rows: Adjacency): Eigenpair {
  const start = new Float64Array(rows.offsets.length - 1).fill(1);
  const maxSteps = stepBudget(rows);
  const { value, converged, vector } = lanczos(start.length, adjacencyOperator(rows), { start, maxSteps });
  return { value, converged, vector: vector().map(Math.abs) };
}

/** The eigenvalues of a directed network are those of its strong components. */
function directedPair(rows: Adjacency): Eigenpair {
  const parts = strongComponents(rows);
  const members = componentMembers(parts);
  const vector = new Float64Array(parts.labels.length);
  const cyclic = [...parts.sizes.keys()].filter((part) => parts.sizes[part] > 1);
  let best: (Eigenpair & { part: number }) | undefined;
  let converged = true;
  for (const part of cyclic.sort((a, b) => parts.sizes[b] - parts.sizes[a])) {
    const { nodes, position } = members(part);
    const block = inducedRows(rows, nodes, position);
    if (best && largestRowSum(block) < best.value * (1 - TIE)) continue;
    const pair = cyclePair(block) ?? perron(nodes.length, adjacencyOperator(block), stepBudget(block));
    converged &&= pair.converged;
    // Of equals, only the one furthest upstream is sure to extend to an eigenvector of the whole.
    if (!best || pair.value > best.value * (part > best.part ? 1 - TIE : 1 + TIE)) best = { ...pair, part };
  }
  if (best) {
    for (const [place, node] of members(best.part).nodes.entries()) vector[node] = best.vector[place];
    for (let part = best.part + 1; part < parts.count; part++) {
      converged = extendUpstream(rows, members(part).nodes, best.value, vector) && converged;
    }
  } else {
    // Without cycles, the null vectors are those on nodes that nothing can infect.
    vector.fill(1);
    for (const [arc, target] of rows.neighbours.entries()) if (rows.weights?.[arc] !== 0) vector[target] = 0;
  }
  normalise(vector);
  return { value: best?.value ?? 0, vector, converged };
}

function largestRowSum(block: Adjacency): number {
  const sums = new Float64Array(block.offsets.length - 1);
  adjacencyOperator(block)(new Float64Array(sums.length).fill(1), sums);
  return sums.reduce((a, b) => Math.max(a, b));
}

/** All eigenvalues of a single weighted cycle have one modulus, the geometric mean, so iteration finds it slowly. */
function cyclePair({ offsets, neighbours, weights }: Adjacency): Eigenpair | undefined {
  if (!weights || neighbours.length !== offsets.length - 1) return undefined;
  const logValue = weights.reduce((sum, weight) => sum + Math.log(weight), 0) / weights.length;
  const logs = new Float64Array(weights.length);
  for (let node = 0; neighbours[node] !== 0; node = neighbours[node]) {
    logs[neighbours[node]] = logs[node] + logValue - Math.log(weights[node]);
  }
  const peak = logs.reduce((a, b) => Math.max(a, b));
  return { value: Math.exp(logValue), vector: logs.map((log) => Math.exp(log - peak)), converged: true };
}

/** Solves A x = value x on one strong component, whose own radius is smaller, by Gauss–Seidel sweeps. */
function extendUpstream(rows: Adjacency, nodes: Uint32Array, value: number, x: Float64Array): boolean {
  const { offsets, neighbours, weights } = rows;
  const sweeps = Math.max(stepBudget(rows), 1e7 / nodes.length);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    let settled = true;
    for (const node of nodes) {
      let sum = 0;
      for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) sum += (weights?.[arc] ?? 1) * x[neighbours[arc]];
      settled &&= sum / value - x[node] <= 1e-12 * x[node];
      x[node] = sum / value;
      // A long, heavy chain upstream multiplies the entries without bound.
      if (x[node] > 1e100) normalise(x);
    }
    if (settled) return true;
  }
  return false;
}
