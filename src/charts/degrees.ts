import type { NetworkDescription } from '../network/measures/describe.ts';
import { formatCount } from '../network/wording.ts';
import { type Chart, PALETTE } from './frame.ts';
import { logAxis } from './log-axis.ts';

/** A largest degree this many times the mean calls for logarithmic axes. */
const HEAVY_TAIL = 6;

export function networkCharts(network: NetworkDescription): Chart[] {
  return [degreeChart(network)];
}

/** The degree distribution; with a heavy tail, its complementary cumulative form on logarithmic axes. */
function degreeChart(network: NetworkDescription): Chart {
  const { nodes, edges, degreeDistribution, inDegreeDistribution, meanDegree } = network;
  const series = inDegreeDistribution ? [degreeDistribution, inDegreeDistribution] : [degreeDistribution];
  const largest = Math.max(...series.map(({ degrees }) => degrees[degrees.length - 1]));
  const heavy = largest > HEAVY_TAIL * meanDegree && largest >= 30;
  const points = series.flatMap(({ degrees, counts }, index) => {
    let atLeast = nodes;
    const shares = counts.map((count, at) => {
      atLeast -= count;
      return { degree: degrees[at], share: (heavy ? atLeast + count : count) / nodes, color: PALETTE[index] };
    });
    return heavy ? shares.filter(({ degree }) => degree > 0) : shares;
  });
  const whole = { ticks: Math.min(10, largest + 1), domain: [0, largest + 1], tickFormat: 'd' };
  return {
    name: 'degrees',
    title: 'Degree distribution',
    subtitle: `${formatCount(nodes, 'node')}, ${formatCount(edges, 'edge')}`,
    x: heavy
      ? logAxis(
          'Degree k',
          points.reduce((least, { degree }) => Math.min(least, degree), largest),
          largest,
        )
      : { label: 'Degree k', ...whole },
    y: heavy ? logAxis('Share with degree ≥ k', 1 / nodes, 1) : { label: 'Share of nodes', zero: true, nice: true },
    legend:
      inDegreeDistribution &&
      ['out-degree', 'in-degree'].map((label, index) => ({ label, color: PALETTE[index], kind: 'dot' })),
    marks: (Plot) => [
      heavy ? null : Plot.ruleX(points, { x: 'degree', y: 'share', stroke: 'color', strokeOpacity: 0.4 }),
      Plot.dot(points, { x: 'degree', y: 'share', fill: 'color', r: 3 }),
    ],
  };
}
