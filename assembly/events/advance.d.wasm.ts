// Written by the build: see tools/assemblyscript.ts.
export interface Exports {
  advance(budget: number): number;
  batchAddress(): number;
  beginBatch(heapStart: number): void;
  describeOutput(out: number): void;
  heapStart(): number;
  isExhausted(): number | boolean;
  resetNodes(nodes: number, offsets: number, nodeCount: number): void;
  settingsAddress(): number;
}
declare const code: string & { readonly exports?: Exports };
export default code;
