import type { Result } from '../ensemble/result.ts';
import type { Prediction } from '../theory/prediction.ts';
import type { TheoryResult } from '../theory/theory.ts';
import { percentAxis, scenarioSettings, scenarioTitle, timeAxis } from './caption.ts';
import { prevalenceChart, stateColors } from './curves.ts';
import { type Chart, PALETTE } from './frame.ts';
import { logAxis } from './log-axis.ts';

const DEGREE_COLORS = ['#56b4e9', '#0072b2', '#009e73', '#e69f00', '#d55e00', '#aa4499'];
/** Apart from the colours of the runs' own curves. */
const METHOD_COLORS = [...PALETTE.slice(2), '#332288', '#777777'];

interface Line {
  readonly label: string;
  readonly color: string;
  readonly values: number[];
}

export function theoryTitle({ method, scenario }: TheoryResult): string {
  return `${scenarioTitle(scenario)}, by ${method} theory`;
}

/** The charts of `theory`: `states` and, by degree, `degrees`; or for branching `generations` and `extinction`. */
export function theoryCharts(result: TheoryResult): Chart[] {
  const { scenario, times, states, byDegree, generations } = result;
  const frame = { title: theoryTitle(result), subtitle: scenarioSettings(scenario) };
  if (generations) return branchingCharts(generations, result.summary.extinctionProbability ?? 1, frame);
  const chart = (name: string, axis: string, lines: Line[]): Chart => ({
    ...frame,
    name,
    x: timeAxis(scenario),
    y: { ...percentAxis(axis), zero: true, nice: true },
    legend: lines.map(({ label, color }) => ({ label, color })),
    marks: (Plot) => lines.map(({ values, color }) => Plot.lineY(values, { x: times, stroke: color, strokeWidth: 2 })),
  });
  const stateLines = [...stateColors(Object.keys(states))]
    .map(([label, color]) => ({ label, color, values: states[label].mean }))
    .filter(({ values }) => values.some((value) => value > 0));
  const charts = [chart('states', 'Share of nodes', stateLines)];
  if (!byDegree) return charts;
  const degreeLines = spreadOut(byDegree).map(({ degree, prevalence }, index) => ({
    label: `degree ${degree}`,
    color: DEGREE_COLORS[index],
    values: prevalence.mean,
  }));
  return [...charts, chart('degrees', 'Infected, among nodes of that degree', degreeLines)];
}

/** A result's prevalence, with the curve of each theory that it holds. */
export function overlayChart(result: Result): Chart {
  const runs = prevalenceChart({ ...result, samples: [] });
  const lines = (result.theory ?? []).map(({ method, prevalence }, index) => ({
    label: method,
    color: METHOD_COLORS[index],
    values: prevalence.mean,
  }));
  return {
    ...runs,
    name: 'theory',
    title: `Prevalence by simulation and theory: ${scenarioTitle(result.scenario)}`,
    legend: [...lines.map(({ label, color }) => ({ label, color })), ...(runs.legend ?? [])],
    marks: (Plot, theme) => [
      ...runs.marks(Plot, theme),
      lines.map(({ values, color }) => Plot.lineY(values, { x: result.times, stroke: color, strokeWidth: 1.6 })),
    ],
  };
}

/** A few classes, at about even ratios from the least degree to the greatest. */
function spreadOut(classes: NonNullable<Prediction['byDegree']>) {
  const least = classes.find(({ degree }) => degree > 0)?.degree ?? 0;
  const ratio = least && classes[classes.length - 1].degree / least;
  const wanted = DEGREE_COLORS.map((_, index) => least * ratio ** (index / (DEGREE_COLORS.length - 1)) - 1e-6);
  return [...new Set(wanted.flatMap((near) => classes.find(({ degree }) => degree >= near) ?? []))];
}

function branchingCharts(
  { cases, extinct }: NonNullable<Prediction['generations']>,
  limit: number,
  frame: { title: string; subtitle: string },
): Chart[] {
  const x = { ...timeAxis({ time: 'discrete' }), label: 'Generation' };
  const style = { stroke: PALETTE[1], strokeWidth: 2, marker: 'circle' } as const;
  const positive = cases.filter((mean) => mean > 0);
  return [
    {
      ...frame,
      name: 'generations',
      x,
      y: logAxis('Mean number of cases', Math.min(...positive), Math.max(...positive)),
      marks: (Plot) => [Plot.lineY(positive, style)],
    },
    {
      ...frame,
      name: 'extinction',
      x,
      y: { ...percentAxis('Probability of having died out'), domain: [0, 1] },
      legend: [
        { label: 'by this generation', color: PALETTE[1] },
        { label: 'ever', color: 'currentColor', kind: 'dotted' },
      ],
      marks: (Plot) => [Plot.ruleY([limit], { strokeDasharray: '1,4' }), Plot.lineY(extinct, style)],
    },
  ];
}
