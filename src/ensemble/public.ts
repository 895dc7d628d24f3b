export { resultCsv } from './csv.ts';
export { nodeAttributes } from './nodes/export.ts';
export { type Curve, type Figure, parseResult, type Result } from './result.ts';
