import { csvRow } from '../base/csv.ts';
import { InputError } from '../base/errors.ts';
import { FIGURES } from './ensemble.ts';
import { degreeRows, groupRows, nodeRows } from './nodes/export.ts';
import { arrivalRows, placeCurveRows } from './places/csv.ts';
import { namedCurves, type Result } from './result.ts';

const TABLES = {
  curves: curveRows,
  runs: runRows,
  nodes: nodeRows,
  groups: groupRows,
  'newly-infected': degreeRows,
  arrivals: (result: Result) => arrivalRows(travelOf(result)),
  places: (result: Result) => placeCurveRows(travelOf(result), result.times),
};
export type TableName = keyof typeof TABLES;

/** Tidy CSV: a row for each time and curve, or for each run, node or group; with travel, for each place, or each time and place. */
export function resultCsv(result: Result, table: TableName = 'curves'): string {
  return TABLES[table](result).map(csvRow).join('');
}

function travelOf({ travel }: Result) {
  if (travel) return travel;
  throw new InputError('Only a scenario with `travel` has places. Choose the table curves or runs.');
}

function curveRows(result: Result) {
  const header = ['time', 'series', 'mean', 'sd', 'sem', 'p5', 'p25', 'p50', 'p75', 'p95', 'major_mean'];
  const { theory = [] } = result;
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
      ...theory.map(({ states, prevalence }) => (name === 'prevalence' ? prevalence : states[name])?.mean),
    ];
    return result.times.map((time, record) => [time, name, ...columns.map((column) => column?.[record])]);
  });
  return [[...header, ...theory.map(({ method }) => method.replaceAll('-', '_'))], ...rows];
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
