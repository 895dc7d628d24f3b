import { csvRow } from '../base/csv.ts';
import { FIGURES } from './ensemble.ts';
import { namedCurves, type Result } from './result.ts';

/** Tidy CSV: a row for each time and curve, or a row for each run. */
export function resultCsv(result: Result, table: 'curves' | 'runs' = 'curves'): string {
  return (table === 'curves' ? curveRows(result) : runRows(result)).map(csvRow).join('');
}

function curveRows(result: Result) {
  const header = ['time', 'series', 'mean', 'sd', 'sem', 'p5', 'p25', 'p50', 'p75', 'p95', 'major_mean'];
  const rows = namedCurves(result).flatMap(([name, { mean, sd, sem, quantiles, majorMean }]) => {
    const columns = [
      mean,
      sd,
      sem,
      quantiles.p5,
      quantiles.p25,
      quantiles.p50,
      quantiles.p75,
      quantiles.p95,
      majorMean,
    ];
    return result.times.map((time, record) => [time, name, ...columns.map((column) => column?.[record])]);
  });
  return [header, ...rows];
}

function runRows({ runRanges, perRun, summary }: Result) {
  const header = ['run', 'final_size', 'peak', 'peak_time', 'extinction_time', 'major'];
  const rows = runRanges
    .flatMap(({ firstRun, runCount }) => Array.from({ length: runCount }, (_, lane) => firstRun + lane))
    .map((run, index) => [
      run,
      ...FIGURES.map((name) => perRun[name][index]),
      Number(perRun.finalSize[index] >= summary.majorOutbreak.minimumSize),
    ]);
  return [header, ...rows];
}
