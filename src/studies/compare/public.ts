export { type CompareOptions, compare } from './compare.ts';
export { type CompareResult, compareCsv } from './result.ts';
