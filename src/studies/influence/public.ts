export { type InfluenceOptions, influence } from './influence.ts';
export { type InfluenceResult, influenceCsv } from './result.ts';
