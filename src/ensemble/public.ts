export { resultCsv } from './csv.ts';
export { type Curve, type Figure, parseResult, type Result } from './result.ts';
export { rerun, type SimulateOptions, simulate } from './simulate.ts';
