import type { Random } from '../../base/random.ts';
import { EdgeBuffer, type Edges } from '../edge-buffer.ts';
import type { Generator, Parameters } from './parameters.ts';
import { matchStubs } from './stubs.ts';

/** Fresh pairings tried before a degree sequence is refused. */
const RESTARTS = 20;

export const regular: Generator = {
  parameters: ['n', 'k'],
  example: 'regular:n=1e4,k=6',
  build(parameters, random) {
    const { nodeCount, degree } = regularSize(parameters, 0);
    // Swaps rarely succeed in a dense network, so that is drawn as the complement of a sparse one.
    const sparseDegree = Math.min(degree, nodeCount - 1 - degree);
    const edges = withDegrees(parameters, new Uint32Array(nodeCount).fill(sparseDegree), random);
    return { nodeCount, edges: sparseDegree < degree ? complement(nodeCount, edges) : edges };
  },
};

/**
 * A regular network with a chosen transitivity. Each node is in one clique and its other edges are random: with
 * cliques of c nodes the transitivity is (c - 1)(c - 2) / (k (k - 1)), and two sizes are mixed to reach values between.
 */
export const clustered: Generator = {
  parameters: ['n', 'k', 'transitivity'],
  example: 'clustered:n=1e4,k=6,transitivity=0.3',
  build(parameters, random) {
    const { nodeCount, degree } = regularSize(parameters, 2);
    const wanted = parameters.number('transitivity', { max: 1 }) * degree * (degree - 1);
    const closed = (size: number) => (size - 1) * (size - 2);
    let small = 2;
    while (closed(small + 1) <= wanted) small++;
    const inLarge = (nodeCount * (wanted - closed(small))) / (closed(small + 1) - closed(small));
    const edges = new EdgeBuffer((nodeCount * degree) / 2);
    const cliques = new Uint32Array(nodeCount);
    const spare = new Uint32Array(nodeCount);
    for (let first = 0, clique = 0; first < nodeCount; clique++) {
      let size = first + small / 2 < inLarge ? small + 1 : small;
      // The last few nodes stay single, so that they can link to each other.
      if (first + size + degree >= nodeCount) size = 1;
      cliques.fill(clique, first, first + size);
      spare.fill(degree - size + 1, first, first + size);
      for (let a = first; a < first + size; a++) for (let b = first; b < a; b++) edges.add(a, b);
      first += size;
    }
    const { sources, targets } = withDegrees(parameters, spare, random, cliques);
    for (let edge = 0; edge < sources.length; edge++) edges.add(sources[edge], targets[edge]);
    return { nodeCount, edges: edges.view(), attributes: { clique: Array.from(cliques) } };
  },
};

function regularSize(parameters: Parameters, leastDegree: number) {
  const nodeCount = parameters.whole('n', { min: leastDegree + 1 });
  const degree = parameters.whole('k', { min: leastDegree, max: nodeCount - 1 });
  if ((nodeCount * degree) % 2) parameters.refuse('n times k must be even, since every edge has two ends');
  parameters.checkSize(nodeCount, (nodeCount * degree) / 2);
  return { nodeCount, degree };
}

/** The configuration model: a simple network with degrees that are given, or drawn from a distribution. */
export const configuration: Generator = {
  parameters: ['n', 'degrees', 'k', 'exponent', 'cutoff', 'min', 'max', 'sequence'],
  example: 'configuration:n=1e4,degrees=powerlaw,exponent=2.5',
  build(parameters, random) {
    const degrees = parameters.has('sequence') ? givenDegrees(parameters) : drawnDegrees(parameters, random);
    const ends = degrees.reduce((sum, degree) => sum + degree, 0);
    parameters.checkSize(degrees.length, ends / 2);
    if (!isGraphical(degrees, ends)) {
      const remedy = parameters.has('sequence') ? 'make their sum even and the largest smaller' : 'lower max';
      parameters.refuse(`no network without repeated edges has these degrees; ${remedy}`);
    }
    return { nodeCount: degrees.length, edges: withDegrees(parameters, degrees, random) };
  },
};

function givenDegrees(parameters: Parameters): Uint32Array {
  return Uint32Array.from(parameters.list('sequence', { whole: true, max: 2 ** 31 }));
}

function drawnDegrees(parameters: Parameters, random: Random): Uint32Array {
  const nodeCount = parameters.whole('n', { min: 2 });
  parameters.checkSize(nodeCount, 0);
  const { min, max, logWeight } = degreeLaw(parameters, nodeCount);
  const logs = Float64Array.from({ length: max - min + 1 }, (_, index) => logWeight(min + index));
  const peak = logs.reduce((a, b) => Math.max(a, b));
  let total = 0;
  const cumulative = logs.map((log) => {
    total += Math.exp(log - peak);
    return total;
  });
  const draw = () => {
    const mark = random.uniform() * total;
    let index = 0;
    while (cumulative[index] <= mark) index++;
    return min + index;
  };
  const degrees = new Uint32Array(nodeCount).map(draw);
  let odd = degrees.reduce((parity, degree) => parity ^ (degree & 1), 0);
  for (let attempt = 0; odd; attempt++) {
    if (attempt === 1e6) parameters.refuse('the degrees always have an odd sum; change n by one');
    const node = random.below(nodeCount);
    const degree = draw();
    odd ^= (degree ^ degrees[node]) & 1;
    degrees[node] = degree;
  }
  return degrees;
}

/** `logWeight` is called for each degree in turn, upwards from `min`. */
function degreeLaw(parameters: Parameters, nodeCount: number) {
  const law = parameters.choice('degrees', ['powerlaw', 'exponential', 'poisson']);
  if (law === 'powerlaw') {
    const exponent = parameters.number('exponent');
    const cutoff = parameters.number('cutoff', { min: 0.01, fallback: Number.POSITIVE_INFINITY });
    const min = parameters.whole('min', { min: 1, max: nodeCount - 1, fallback: Math.min(2, nodeCount - 1) });
    // Above the square root of n, forbidding repeated edges correlates the degrees of neighbours.
    const fallback = parameters.has('cutoff') ? nodeCount - 1 : Math.max(min, Math.floor(Math.sqrt(nodeCount)));
    const max = parameters.whole('max', { min, max: nodeCount - 1, fallback });
    return { min, max, logWeight: (degree: number) => -exponent * Math.log(degree) - degree / cutoff };
  }
  const mean = parameters.number('k', { min: 1e-9, max: nodeCount - 1 });
  let logFactorial = 0;
  const logWeight = (degree: number) => {
    if (law === 'exponential') return degree * Math.log(mean / (1 + mean));
    logFactorial += Math.log(degree || 1);
    return degree * Math.log(mean) - logFactorial;
  };
  return { min: 0, max: Math.min(nodeCount - 1, Math.ceil(40 * (mean + 1))), logWeight };
}

/** The Erdős–Gallai test. */
function isGraphical(degrees: Uint32Array, ends: number): boolean {
  const sorted = degrees.slice().sort().reverse();
  let head = 0;
  let small = sorted.length;
  let smallSum = 0;
  for (let count = 1; count <= sorted.length && sorted[count - 1] >= count; count++) {
    head += sorted[count - 1];
    while (sorted[small - 1] < count) smallSum += sorted[--small];
    if (head > count * (small - 1) + smallSum) return false;
  }
  return ends % 2 === 0;
}

function withDegrees(parameters: Parameters, degrees: Uint32Array, random: Random, groups?: Uint32Array): Edges {
  const restarts = degrees.length > 1e4 ? 1 : RESTARTS;
  for (let restart = 0; restart < restarts; restart++) {
    const edges = matchStubs(degrees, random, groups);
    if (edges.faults === 0) return edges;
  }
  return parameters.refuse(
    'the largest degrees are too near n to be wired at random without repeated edges; lower them',
  );
}

function complement(nodeCount: number, { sources, targets }: Edges): Edges {
  const slot = (a: number, b: number) => (Math.max(a, b) * (Math.max(a, b) - 1)) / 2 + Math.min(a, b);
  const linked = new Uint8Array(slot(nodeCount, 0));
  for (let edge = 0; edge < sources.length; edge++) linked[slot(sources[edge], targets[edge])] = 1;
  const edges = new EdgeBuffer(linked.length - sources.length);
  for (let node = 1; node < nodeCount; node++) {
    for (let other = 0; other < node; other++) if (!linked[slot(node, other)]) edges.add(node, other);
  }
  return edges.view();
}
