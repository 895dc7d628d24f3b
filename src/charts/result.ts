import type { Result } from '../ensemble/result.ts';
import { incidenceChart, prevalenceChart, statesChart } from './curves.ts';
import { finalSizeChart } from './final-size.ts';
import type { Chart } from './frame.ts';

/** The charts of a result: `states`, `prevalence`, `incidence` and `final-size`. */
export function resultCharts(result: Result): Chart[] {
  return [statesChart, prevalenceChart, incidenceChart, finalSizeChart].map((chart) => chart(result));
}
