export { type Chart, type ChartOptions, chartSvg, drawChart } from './frame.ts';
export { resultCharts } from './result.ts';
export { sweepCharts } from './sweep.ts';
export { thresholdCharts } from './threshold.ts';
