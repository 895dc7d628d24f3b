import type { RunRange } from './ensemble.ts';

export function countRuns(ranges: readonly RunRange[]): number {
  return ranges.reduce((total, { runCount }) => total + runCount, 0);
}

/** The runs of `range` that none of `taken` holds, in order. */
export function gapsIn({ firstRun, runCount }: RunRange, taken: readonly RunRange[]): RunRange[] {
  const end = firstRun + runCount;
  const gaps: RunRange[] = [];
  let at = firstRun;
  for (const next of [...taken.toSorted((a, b) => a.firstRun - b.firstRun), { firstRun: end, runCount: 0 }]) {
    const stop = Math.min(end, next.firstRun);
    if (stop > at) gaps.push({ firstRun: at, runCount: stop - at });
    at = Math.max(at, next.firstRun + next.runCount);
  }
  return gaps;
}

export function overlap(a: RunRange, b: RunRange): boolean {
  return a.firstRun < b.firstRun + b.runCount && b.firstRun < a.firstRun + a.runCount;
}
