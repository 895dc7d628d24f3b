// Written by the build: see tools/assemblyscript.ts.
export interface Exports {
  addUp(records: number, rangeAt: number): void;
  clearCounters(): void;
  countRuns(runCount: number): number;
  counters: number;
  hashRuns(firstRun: number, runCount: number): void;
  hashes: number;
  heapStart(): number;
  leastValues: number;
  lengths: number;
  marks: number;
  rows: number;
  scratch: number;
  seriesCount: number;
  span: number;
  starts: number;
  summed: number;
  summedCount: number;
  values: number;
  width: number;
}
declare const code: string & { readonly exports?: Exports };
export default code;
