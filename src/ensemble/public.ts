export { resultCsv } from './csv.ts';
export { type Curve, type Figure, parseResult, type Result } from './result.ts';
