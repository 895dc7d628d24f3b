import type { Result } from '../ensemble/result.ts';
import { incidenceChart, prevalenceChart, statesChart } from './curves.ts';
import { finalSizeChart } from './final-size.ts';
import type { Chart } from './frame.ts';
import { nodeCharts } from './nodes.ts';
import { overlayChart } from './theory.ts';
import { travelCharts } from './travel.ts';

/** The charts of a result: any `theory`; `states`, `prevalence`, `incidence` and `final-size`; then any of nodes or travel. */
export function resultCharts(result: Result): Chart[] {
  const common = [statesChart, prevalenceChart, incidenceChart, finalSizeChart].map((chart) => chart(result));
  return [...(result.theory ? [overlayChart(result)] : []), ...common, ...nodeCharts(result), ...travelCharts(result)];
}
