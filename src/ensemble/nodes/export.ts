import type { CsvValue } from '../../base/csv.ts';
import { InputError } from '../../base/errors.ts';
import type { Result } from '../result.ts';

function nodesOf({ nodes }: Result) {
  if (nodes) return nodes;
  throw new InputError('This result has no figures for single nodes. Run it with `nodeResults`.', 'nodeResults');
}

/** A result's figures for each node, as `writeNetwork` takes them for its `attributes`. */
export function nodeAttributes(result: Result): Record<string, (number | null)[]> {
  const { probability, firstInfectionTime, reinfections } = nodesOf(result);
  return { infection_probability: probability, first_infection_time: firstInfectionTime, reinfections };
}

export function nodeRows(result: Result): CsvValue[][] {
  const { label, degree } = nodesOf(result);
  const columns = { node: label, degree, ...nodeAttributes(result) };
  const values = Object.values(columns);
  return [Object.keys(columns), ...label.map((_, node) => values.map((column) => column[node]))];
}

export function groupRows({ groups, times }: Result): CsvValue[][] {
  if (!groups) throw new InputError('This result has no curves for groups. Run it with `groupBy`.', 'groupBy');
  const rows = groups.flatMap(({ by, classes }) =>
    classes.flatMap(({ label, nodes, states, prevalence, incidence }) =>
      Object.entries({ ...states, prevalence, incidence }).flatMap(([series, curve]) =>
        times.map((time, record) => [by, label, nodes, time, series, curve[record]]),
      ),
    ),
  );
  return [['by', 'class', 'nodes', 'time', 'series', 'mean'], ...rows];
}

export function degreeRows({ newlyInfectedDegree, times }: Result): CsvValue[][] {
  if (!newlyInfectedDegree) throw new InputError('This table needs `groupBy` with degree.', 'groupBy');
  return [['time', 'mean_degree'], ...times.map((time, record) => [time, newlyInfectedDegree[record]])];
}
