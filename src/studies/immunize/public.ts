export { type ImmunizeOptions, immunize } from './immunize.ts';
export { type ImmunizeResult, immunizeCsv } from './result.ts';
