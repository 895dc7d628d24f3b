import { formatNumber, formatPercent, formatTable } from '../base/format.ts';
import { scenarioSettings } from '../charts/caption.ts';
import { theoryTitle } from '../charts/theory.ts';
import type { Result } from '../ensemble/result.ts';
import type { Prediction, TheorySummary } from '../theory/prediction.ts';
import type { ReproductionNumber } from '../theory/reproduction.ts';
import type { TheoryResult } from '../theory/theory.ts';
import { terminalPlot } from './terminal-plot.ts';

/** The summary that `theory` prints. */
export function theoryText(result: TheoryResult): string {
  const { scenario, times, prevalence, generations, summary, r0 } = result;
  const plot = terminalPlot(times, prevalence.mean);
  return [
    `${theoryTitle(result)}\n${scenarioSettings(scenario)}`,
    plot && `Prevalence\n${plot}`,
    generations && generationTable(generations),
    formatTable([...endRow(result), ...summaryRows(summary)]),
    r0Text(r0),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function r0Text({ value, definition, transmissibility }: ReproductionNumber): string {
  if (value === null) return `R0. ${definition}`;
  const here = transmissibility === undefined ? '' : ` Here T is ${formatNumber(transmissibility)}.`;
  return `R0 ${formatNumber(value)} = ${definition}${here}`.replace(/(.{1,100})( |$)/g, '$1\n').trimEnd();
}

/** How far each theory is from the runs: from the major outbreaks alone, if others would drag the mean down. */
export function gapText({ theory = [], summary, states, times }: Result): string {
  const { probability } = summary.majorOutbreak;
  const major = probability > 0 && probability < 1;
  const signed = (value: number, text: string) => (value > 0 ? `+${text}` : text);
  const points = (gap: number) => (Math.abs(gap) < 5e-5 ? '0.00' : signed(gap, (100 * gap).toFixed(2)));
  const [rest] = Object.keys(states);
  const rows = theory.map(({ method, gap: overall, majorGap }) => {
    const { largest, largestTime, rms, peak, peakTime, end } = (major && majorGap) || overall;
    const widest = `${points(largest)} at time ${formatNumber(largestTime)}`;
    return [
      method,
      widest,
      (100 * rms).toFixed(2),
      points(peak),
      signed(peakTime, formatNumber(peakTime)),
      points(end[rest]),
    ];
  });
  const header = [
    '',
    'largest in prevalence',
    'r.m.s.',
    'peak',
    'time of peak',
    `${rest} at time ${formatNumber(times[times.length - 1])}`,
  ];
  return `Theory minus the mean of ${major ? 'major outbreaks' : 'the runs'}, in percentage points\n${formatTable([header, ...rows])}`;
}

function generationTable({ cases, extinct }: NonNullable<Prediction['generations']>): string {
  const count = (mean: number) => (mean < 1e9 ? formatNumber(mean) : mean.toExponential(2));
  const rows = cases.map((mean, generation) => [`${generation}`, count(mean), formatPercent(extinct[generation])]);
  return formatTable([['Generation', 'Mean cases', 'Died out'], ...rows]);
}

const describeState = (shares: [name: string, share: number][]) =>
  shares.map(([name, share]) => `${name} ${formatPercent(share)}`).join(', ');

function endRow({ times, states }: Prediction): string[][] {
  const last = times.length - 1;
  if (last < 0) return [];
  const shares = Object.entries(states).map(([name, { mean }]): [string, number] => [name, mean[last]]);
  return [[`At time ${formatNumber(times[last])}`, describeState(shares)]];
}

function summaryRows(summary: TheorySummary): string[][] {
  const row = <Value>(label: string, value: Value | undefined, format: (value: Value) => string) =>
    value === undefined ? [] : [[label, format(value)]];
  const { peakTime = 0, growthTime = 0, doublingTime = 0 } = summary;
  return [
    ...row('Peak', summary.peak, (peak) => `${formatPercent(peak)} at time ${formatNumber(peakTime)}`),
    ...row('Final size', summary.finalSize, formatPercent),
    ...row('Endemic state', summary.endemicState, (state) => describeState(Object.entries(state))),
    ...row('Closed form', summary.logistic, ({ limit, rate, start }) => {
      const [top, odds, power] = [limit, limit / start - 1, -rate].map(formatNumber);
      return `I(t) = ${top} / (1 + ${odds} exp(${power} t))`.replace('+ -', '- ');
    }),
    ...row('Outbreak probability', summary.outbreakProbability, formatPercent),
    ...row('Extinction probability', summary.extinctionProbability, formatPercent),
    ...row('Major outbreak size', summary.majorOutbreakSize, (size) => `${formatPercent(size)} from very few seeds`),
    ...row('Cases per case', summary.reproductionNumber, (value) => `${formatNumber(value)} by this method`),
    ...row('Early growth', summary.growthRate, (rate) => {
      const [perTime, time, doubling] = [rate, growthTime, doublingTime].map(formatNumber);
      return `rate ${perTime}, growth time ${time}, doubling time ${doubling}`;
    }),
    ...row('Herd immunity', summary.herdImmunity, formatPercent),
  ];
}
