import { fingerprint } from '../fingerprint.ts';
import { nodeLabel } from '../labels.ts';
import { incoming, type Network } from '../network.ts';
import { components, strongComponents } from './components.ts';
import { assortativity, type DegreeStatistics, degreeStatistics } from './degrees.ts';
import { nonBacktrackingEigenvalue } from './non-backtracking.ts';
import { leadingEigenpair } from './spectrum.ts';
import { transitivity } from './transitivity.ts';

const TOP_NODES = 10;

/** Degrees are out-degrees in a directed network. Null marks a measure that is undefined, as 0 / 0 is. */
export interface NetworkDescription {
  readonly nodes: number;
  readonly edges: number;
  readonly directed: boolean;
  readonly weighted: boolean;
  readonly fingerprint: string;
  /** The names of the node attributes. */
  readonly attributes: string[];
  readonly meanDegree: number;
  readonly meanSquaredDegree: number;
  /** ⟨k²⟩ / ⟨k⟩² */
  readonly heterogeneity: number | null;
  readonly minDegree: number;
  readonly maxDegree: number;
  readonly degreeDistribution: DegreeStatistics['distribution'];
  readonly inDegreeDistribution?: DegreeStatistics['distribution'];
  readonly totalWeight?: number;
  /** Ignoring direction, as do `largestComponent`, `isolatedNodes` and `transitivity`. */
  readonly components: number;
  readonly largestComponent: number;
  readonly isolatedNodes: number;
  readonly strongComponents?: number;
  readonly largestStrongComponent?: number;
  readonly transitivity: number;
  readonly assortativity: number | null;
  /** With `eigenvector` and `totalWeight`, the only measure that uses weights. */
  readonly spectralRadius: number;
  readonly eigenvector: {
    /** The sum of the fourth powers: 1 / nodes when it is spread evenly, near 1 when it sits on a few nodes. */
    readonly inverseParticipationRatio: number;
    readonly top: { readonly node: string; readonly value: number }[];
  };
  readonly nonBacktrackingEigenvalue: number;
  /** The eigenvalues whose search ran out of steps. */
  readonly approximate: ('spectralRadius' | 'nonBacktrackingEigenvalue')[];
}

/** The measures that `epilane info` prints. */
export function describeNetwork(network: Network): NetworkDescription {
  const { nodeCount, edgeCount, directed, weights } = network;
  const degree = degreeStatistics(network);
  const weak = components(network);
  const strong = directed && strongComponents({ ...network, weights: undefined });
  const leading = leadingEigenpair(network);
  const nonBacktracking = nonBacktrackingEigenvalue(network);
  const orNull = (value: number) => (Number.isNaN(value) ? null : value);
  return {
    nodes: nodeCount,
    edges: edgeCount,
    directed,
    weighted: weights !== undefined,
    fingerprint: fingerprint(network),
    attributes: [...network.attributes.keys()],
    meanDegree: degree.mean,
    meanSquaredDegree: degree.meanSquared,
    heterogeneity: orNull(degree.heterogeneity),
    minDegree: degree.min,
    maxDegree: degree.max,
    degreeDistribution: degree.distribution,
    ...(directed && { inDegreeDistribution: degreeStatistics(incoming(network)).distribution }),
    ...(weights && { totalWeight: weights.reduce((a, b) => a + b, 0) / (directed ? 1 : 2) }),
    components: weak.count,
    largestComponent: weak.sizes[weak.largest],
    isolatedNodes: weak.sizes.filter((size) => size === 1).length,
    ...(strong && { strongComponents: strong.count, largestStrongComponent: strong.sizes[strong.largest] }),
    transitivity: transitivity(network),
    assortativity: orNull(assortativity(network)),
    spectralRadius: leading.value,
    eigenvector: {
      inverseParticipationRatio: leading.vector.reduce((sum, entry) => sum + (entry * entry) ** 2, 0),
      top: largestEntries(leading.vector).map((node) => ({
        node: nodeLabel(network, node),
        value: leading.vector[node],
      })),
    },
    nonBacktrackingEigenvalue: nonBacktracking.value,
    approximate: [
      ...(leading.converged ? [] : (['spectralRadius'] as const)),
      ...(nonBacktracking.converged ? [] : (['nonBacktrackingEigenvalue'] as const)),
    ],
  };
}

function largestEntries(vector: Float64Array): number[] {
  const top: number[] = [];
  for (let node = 0; node < vector.length; node++) {
    let place = top.length;
    while (place > 0 && vector[top[place - 1]] < vector[node]) place--;
    if (place === TOP_NODES) continue;
    top.splice(place, 0, node);
    top.length = Math.min(top.length, TOP_NODES);
  }
  return top;
}
