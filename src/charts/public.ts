export { benchmarkChart } from './benchmark.ts';
export { stateColors } from './curves.ts';
export { diffusionCharts } from './diffusion.ts';
export { type Chart, type ChartOptions, chartSvg, drawChart } from './frame.ts';
export { influenceCharts } from './influence.ts';
export { resultCharts } from './result.ts';
export { sweepCharts } from './sweep.ts';
export { theoryCharts } from './theory.ts';
export { thresholdCharts } from './threshold.ts';
