export { type ThresholdPoint, type ThresholdResult, type ThresholdSettings, thresholdCsv } from './result.ts';
export { type ThresholdOptions, threshold } from './threshold.ts';
