import { formatPercent } from '../../base/format.ts';
import { formatCount, quote } from '../wording.ts';
import type { NetworkDescription } from './describe.ts';

const BAR_WIDTH = 40;
const MOST_BARS = 16;

/** Six digits, since people copy these figures. */
function figure(value: number | null): string {
  if (value === null) return 'undefined';
  return Number.isInteger(value) && value < 1e15 ? value.toLocaleString('en-US') : String(Number(value.toPrecision(6)));
}

/** The rows that `info` prints. */
export function measureRows(network: NetworkDescription): string[][] {
  const { nodes, directed, totalWeight, strongComponents, largestStrongComponent = 0, eigenvector } = network;
  const degree = directed ? 'out-degree' : 'degree';
  const parts = (count: number, largest: number) =>
    count === 1
      ? '1'
      : `${figure(count)}; the largest has ${formatCount(largest, 'node')} (${formatPercent(largest / nodes)})`;
  const eigenvalue = (name: NetworkDescription['approximate'][number]) =>
    `${figure(network[name])}${network.approximate.includes(name) ? ' (approximate)' : ''}`;
  const top = eigenvector.top.slice(0, 3).map(({ node, value }) => `${quote(node)} ${Number(value.toPrecision(3))}`);
  const spread = `spread over about ${formatCount(Math.round(1 / eigenvector.inverseParticipationRatio), 'node')}`;
  const rows: [string, string | false][] = [
    ['Nodes', `${figure(nodes)}${network.isolatedNodes ? `, of which ${figure(network.isolatedNodes)} isolated` : ''}`],
    ['Edges', `${figure(network.edges)}, ${directed ? '' : 'un'}directed`],
    ['Total weight', totalWeight !== undefined && figure(totalWeight)],
    [
      `Mean ${degree} ⟨k⟩`,
      `${figure(network.meanDegree)}, from ${figure(network.minDegree)} to ${figure(network.maxDegree)}`,
    ],
    ['Mean square ⟨k²⟩', figure(network.meanSquaredDegree)],
    ['Heterogeneity ⟨k²⟩/⟨k⟩²', figure(network.heterogeneity)],
    ['Components', parts(network.components, network.largestComponent)],
    ['Strong components', strongComponents !== undefined && parts(strongComponents, largestStrongComponent)],
    ['Transitivity', figure(network.transitivity)],
    ['Assortativity', figure(network.assortativity)],
    [`Leading eigenvalue${network.weighted ? ', weighted' : ''}`, eigenvalue('spectralRadius')],
    ['Its eigenvector', `${spread}; largest at ${top.join(', ')}`],
    ['Non-backtracking eigenvalue', eigenvalue('nonBacktrackingEigenvalue')],
    ['Node attributes', network.attributes.length > 0 && network.attributes.map(quote).join(', ')],
    ['Fingerprint', network.fingerprint],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== false);
}

/** A histogram of the degrees, in bins that double in width where the degrees range widely. */
export function degreeRows({ degreeDistribution, minDegree, maxDegree, directed }: NetworkDescription): string[][] {
  const range = maxDegree - minDegree + 1;
  const doubling = range > 3 * MOST_BARS && maxDegree > 8 * minDegree;
  const width = Math.ceil(range / MOST_BARS);
  const startOf = (k: number) => (doubling ? k && 2 ** Math.floor(Math.log2(k)) : k - ((k - minDegree) % width));
  const bins = new Map<number, number>();
  for (const [at, k] of degreeDistribution.degrees.entries()) {
    bins.set(startOf(k), (bins.get(startOf(k)) ?? 0) + degreeDistribution.counts[at]);
  }
  const tallest = Math.max(...bins.values());
  const rows = [...bins].map(([start, count]) => {
    const end = doubling ? 2 * start - 1 : start + width - 1;
    const bar = '█'.repeat(Math.round((BAR_WIDTH * count) / tallest)) || '▏';
    return [end > start ? `${start}–${end}` : String(start), figure(count), bar];
  });
  return [[directed ? 'Out-degree' : 'Degree', 'Nodes'], ...rows];
}
