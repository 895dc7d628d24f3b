export type { SweepAxis } from './axes.ts';
export { type SweepPoint, type SweepResult, type SweepSettings, sweepCsv } from './result.ts';
export { type SweepOptions, sweep } from './sweep.ts';
