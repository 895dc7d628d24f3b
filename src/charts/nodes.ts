import { formatNumber, formatPercent } from '../base/format.ts';
import type { Result } from '../ensemble/result.ts';
import { percentAxis, resultSubtitle, scenarioTitle, timeAxis } from './caption.ts';
import { type Chart, PALETTE } from './frame.ts';
import { DASHES } from './header.ts';
import { logAxis } from './log-axis.ts';

const KINDS = ['line', 'dashed', 'dotted'] as const;
const MOST_CURVES = KINDS.length * PALETTE.length;
const MOST_DOTS = 3000;

/** What `groupBy` and `nodeResults` add. The first grouping's chart is `groups`, and the next `groups-2`. */
export function nodeCharts(result: Result): Chart[] {
  const { groups = [], newlyInfectedDegree, nodes } = result;
  return [
    ...groups.map((grouping, index) => groupChart(result, grouping, index === 0 ? 'groups' : `groups-${index + 1}`)),
    ...(newlyInfectedDegree ? [degreeChart(result, newlyInfectedDegree)] : []),
    ...(nodes ? [riskChart(result, nodes)] : []),
  ];
}

/** Past the palette's end, the pattern tells curves of one colour apart. */
export function lineStyle(index: number) {
  const kind = KINDS[Math.floor(index / PALETTE.length) % KINDS.length];
  return { color: PALETTE[index % PALETTE.length], kind, dashes: kind === 'line' ? undefined : DASHES[kind] };
}

function groupChart(result: Result, { by, classes }: NonNullable<Result['groups']>[number], name: string): Chart {
  const largest = new Set(classes.toSorted((a, b) => b.nodes - a.nodes).slice(0, MOST_CURVES));
  const lines = classes.filter((each) => largest.has(each)).map((each, index) => ({ ...each, ...lineStyle(index) }));
  const cut = lines.length < classes.length ? `. The ${lines.length} largest of ${classes.length} classes.` : '';
  return {
    name,
    title: `Prevalence by ${by}: ${scenarioTitle(result.scenario)}`,
    subtitle: resultSubtitle(result) + cut,
    x: timeAxis(result.scenario),
    y: { ...percentAxis('Infected nodes of the class'), zero: true, nice: true },
    legend: lines.map(({ label, nodes, color, kind }) => ({
      label: `${label} (n = ${formatNumber(nodes)})`,
      color,
      kind,
    })),
    marks: (Plot, { tooltips }) =>
      lines.map(({ label, prevalence, color, dashes }) =>
        Plot.lineY(prevalence, {
          x: result.times,
          stroke: color,
          strokeWidth: 2,
          strokeDasharray: dashes,
          ...(tooltips && { tip: true, title: (value: number) => `${by} ${label}: ${formatPercent(value)}` }),
        }),
      ),
  };
}

/** A mean over few infections is mostly noise, so the curve fades where they are rare. */
function degreeChart(result: Result, degrees: readonly (number | null)[]): Chart {
  const { times, incidence, network, runs } = result;
  const meanDegree = ((network.directed ? 1 : 2) * network.edges) / network.nodes;
  const points = degrees.flatMap((y, at) =>
    y === null ? [] : [{ x: times[at], y, infections: incidence.mean[at] * network.nodes * runs }],
  );
  return {
    name: 'newly-infected',
    title: `Mean degree of the newly infected: ${scenarioTitle(result.scenario)}`,
    subtitle: resultSubtitle(result),
    x: timeAxis(result.scenario),
    y: { label: 'Degree', zero: true, nice: true },
    legend: [
      { label: 'newly infected', color: PALETTE[1] },
      { label: 'from fewer than 30 infections', color: PALETTE[1], opacity: 0.3 },
      { label: 'all nodes', color: 'currentColor', kind: 'dashed' },
    ],
    marks: (Plot, { tooltips }) => [
      Plot.ruleY([meanDegree], { strokeDasharray: DASHES.dashed }),
      Plot.line(points, { x: 'x', y: 'y', stroke: PALETTE[1], strokeOpacity: 0.3, tip: tooltips }),
      Plot.line(points, {
        x: 'x',
        y: ({ y, infections }) => (infections >= 29.5 ? y : Number.NaN),
        stroke: PALETTE[1],
        strokeWidth: 2,
      }),
    ],
  };
}

function riskChart(result: Result, { label, degree, probability }: NonNullable<Result['nodes']>): Chart {
  const byDegree = [...degree.keys()].sort((a, b) => degree[b] - degree[a]);
  const stride = Math.ceil(byDegree.length / MOST_DOTS);
  // The few hubs are what the eye looks for, so all of them stay.
  const shown = byDegree.filter((_, rank) => rank < MOST_DOTS / 10 || rank % stride === 0);
  const [most, least] = [degree[byDegree[0]], degree[byDegree[byDegree.length - 1]]];
  const cut = shown.length < degree.length ? `. Dots show ${formatNumber(shown.length)} of the nodes.` : '';
  return {
    name: 'nodes',
    title: `Each node's risk: ${scenarioTitle(result.scenario)}`,
    subtitle: resultSubtitle(result) + cut,
    x: least > 0 && most >= 20 * least ? logAxis('Degree', least, most) : { label: 'Degree', zero: true, nice: true },
    y: { ...percentAxis('Probability of infection'), zero: true, nice: true },
    marks: (Plot, { tooltips }) => [
      Plot.dot(shown, {
        x: (node) => degree[node],
        y: (node) => probability[node],
        r: 2.5,
        fill: PALETTE[1],
        fillOpacity: shown.length > 300 ? 0.35 : 0.8,
        ...(tooltips && { tip: true, title: (node: number) => `${label[node]}: ${formatPercent(probability[node])}` }),
      }),
    ],
  };
}
