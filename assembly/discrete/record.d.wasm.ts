// Written by the build: see tools/assemblyscript.ts.
export interface Exports {
  cases: number;
  counts: number;
  every: number;
  extinctionTime: number;
  finalSize: number;
  firstRecords: number;
  firstStride: number;
  flowCount: number;
  flows: number;
  heapStart(): number;
  lengths: number;
  peak: number;
  peakTime: number;
  recordRuns(rangeAt: number): void;
  runCount: number;
  starts: number;
  stateCount: number;
  stepCount: number;
  values: number;
}
declare const code: string & { readonly exports?: Exports };
export default code;
