// The twin of `Recorder.addStep` in src/engines/discrete/recorder.ts, for all the steps of a run at once.
// It is a module of its own, which flow-log.ts drives.
import { Flow } from '../../src/engines/discrete/layout';
import { get, set } from '../shared/words';

export { heapStart } from '../shared/heap';

/** The counts of each flow by [step][flow][run], from step 1 on. */
export let counts: usize;
export let stepCount: u32;
export let runCount: u32;
export let flows: usize;
export let flowCount: u32;
export let stateCount: u32;
export let every: u32;
/** Record 0 of each run, and the words from one to the next. */
export let firstRecords: usize;
export let firstStride: u32;
/** For each run: its cases at time 0, and its figures. */
export let cases: usize;
export let finalSize: usize;
export let peak: usize;
export let peakTime: usize;
export let extinctionTime: usize;
/** The output: `Curves`, with no gap between runs. */
export let values: usize;
export let starts: usize;
export let lengths: usize;

/** Writes the range of `values` that it has filled to `rangeAt`. */
export function recordRuns(rangeAt: usize): void {
  let size: u32 = 0;
  for (let run: u32 = 0; run < runCount; run++) {
    set(starts, run, size);
    set(lengths, run, recordRun(run, values + 4 * size));
    size += get(lengths, run) * (stateCount + 1);
  }
  set(rangeAt, 0, u32(values));
  set(rangeAt, 1, 4 * size);
}

// @inline
function copyCounts(to: usize, from: usize): void {
  for (let state: u32 = 0; state < stateCount; state++) set(to, state, get(from, state));
  set(to, stateCount, 0);
}

// @inline
function add(array: usize, index: u32, amount: u32): void {
  set(array, index, get(array, index) + amount);
}

/** Returns how many records it stores. */
function recordRun(run: u32, out: usize): u32 {
  const flowBytes = 4 * runCount;
  const stepBytes = flowBytes * flowCount;
  let last = stepCount;
  for (; last > 0; last--) {
    let moved: u32 = 0;
    for (let at = last * stepBytes - stepBytes; at < last * stepBytes; at += flowBytes) moved |= get(counts + at, run);
    if (moved) break;
  }
  copyCounts(out, firstRecords + 4 * run * firstStride);
  let records: u32 = 1;
  let now = get(cases, run);
  let most = now;
  let mostAt: u32 = 0;
  let size = now;
  let lastWithCases: i32 = now > 0 ? 0 : -1;
  for (let time: u32 = 1, at = counts + 4 * run; time <= last; time++) {
    if (time > (records - 1) * every) {
      copyCounts(out + 4 * (stateCount + 1), out);
      out += 4 * (stateCount + 1);
      records++;
    }
    for (let flow = flows; flow < flows + 4 * Flow.WORDS * flowCount; flow += 4 * Flow.WORDS, at += flowBytes) {
      const moved = load<u32>(at);
      add(out, get(flow, Flow.from), -moved);
      add(out, get(flow, Flow.to), moved);
      add(out, stateCount, moved * u32(i32(get(flow, Flow.cases)) > 0));
      now += moved * get(flow, Flow.cases);
      size += moved * get(flow, Flow.firsts);
    }
    mostAt = select<u32>(time, mostAt, now > most);
    most = max(most, now);
    lastWithCases = select<i32>(time, lastWithCases, now > 0);
  }
  set(finalSize, run, size);
  set(peak, run, most);
  store<f64>(peakTime + 8 * run, f64(mostAt));
  store<f64>(extinctionTime + 8 * run, now > 0 ? Infinity : f64(lastWithCases + 1));
  return records;
}
