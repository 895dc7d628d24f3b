import { csvRow } from '../base/csv.ts';
import type { Prediction } from './prediction.ts';

/** Tidy CSV: a row for each time, curve and degree, which is empty for all nodes; or a row for each generation. */
export function theoryCsv(prediction: Prediction): string {
  const { times, byDegree, generations } = prediction;
  if (generations) {
    const rows = generations.cases.map((cases, generation) => [generation, cases, generations.extinct[generation]]);
    return [['generation', 'cases', 'extinct'], ...rows].map(csvRow).join('');
  }
  const rows = [{ ...prediction, degree: null }, ...(byDegree ?? [])].flatMap(({ states, prevalence, degree }) =>
    Object.entries({ ...states, prevalence }).flatMap(([name, { mean }]) =>
      times.map((time, at) => [time, name, mean[at], ...(byDegree ? [degree] : [])]),
    ),
  );
  return [['time', 'series', 'mean', ...(byDegree ? ['degree'] : [])], ...rows].map(csvRow).join('');
}
