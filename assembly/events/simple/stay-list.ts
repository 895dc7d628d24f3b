// The stays of a run's cases, in no order, and the run's tallies from them. Only the changes near the peak are sorted.
import { Settings } from '../../../src/engines/events/layout';
import { setting } from '../fields';
import { Growable } from '../heap';
import { run, tallyTransitions } from '../run';
import { caseState, recoveredState } from './cases';

@unmanaged
export class Stay {
  start: u64;
  end: u64;
}

const STAY_BYTES: usize = offsetof<Stay>();

/** The changes within a span of time. */
@unmanaged
class Bin {
  starts: u32;
  ends: u32;
}

const stays = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
/** These two are all zeros between runs. */
const records = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
const bins = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
const recordTimes = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
/** Twice the time of each change that may be the peak, plus 1 for an infection. */
const nearPeak = changetype<Growable>(memory.data(offsetof<Growable>(), 8));
let stayCount: u32 = 0;
let knownRecords: u32 = 0;

export function resetStayList(): void {
  stays.capacity = records.capacity = bins.capacity = recordTimes.capacity = nearPeak.capacity = 0;
  stayCount = knownRecords = 0;
}

/** Makes room for so many more, and returns how many there are. */
// @inline
export function reserveStays(count: u32): u32 {
  stays.reserve(u64(stayCount + count) * STAY_BYTES);
  return stayCount;
}

// @inline
export function keepStays(count: u32): void {
  stayCount = count;
}

// @inline
export function stayAt(index: u32): Stay {
  return changetype<Stay>(stays.address + index * STAY_BYTES);
}

// @inline
function staysEnd(): usize {
  return stays.address + stayCount * STAY_BYTES;
}

// @inline
function binAt(first: usize, index: u32): Bin {
  return changetype<Bin>(first + index * offsetof<Bin>());
}

/** The run has counted its first cases, whose stays start at 0. It empties the list. */
export function tallyStays(): void {
  const horizon = setting<u64>(Settings.horizon);
  let last: u64 = 0;
  let latestEnd: u64 = 0;
  for (let at = stays.address, end = staysEnd(); at < end; at += STAY_BYTES) {
    const stay = changetype<Stay>(at);
    latestEnd = max(latestEnd, stay.end);
    last = max(last, select<u64>(stay.end, stay.start, stay.end <= horizon));
  }
  run.hasOverrun = latestEnd > horizon && setting(Settings.openEnded) !== 0;
  if (last > 0 && !run.hasOverrun) {
    tallyRecords(last);
    findPeak(last);
    run.lastChangeTime = last;
  }
  stayCount = 0;
}

/** As `writeRecord` of ../run.ts adds them up. */
function listRecordTimes(count: u32): void {
  recordTimes.reserve(8 * u64(count));
  for (; knownRecords < count; knownRecords++) {
    const fraction = (u64(knownRecords) * setting(Settings.recordFraction)) >> 32;
    store<u64>(
      recordTimes.address + 8 * knownRecords,
      u64(knownRecords) * setting<u64>(Settings.recordStep) + fraction,
    );
  }
}

// @inline
function recordTime(record: u32): u64 {
  return load<u64>(recordTimes.address + 8 * record);
}

/** The first record at or after a time. `scale` is a shade too small, so the estimate is that record or the one before. */
// @inline
function recordAt(time: u64, scale: f64): u32 {
  const estimate = u32(i32(Math.ceil(f64(i64(time)) * scale)));
  return estimate + u32(recordTime(estimate) < time);
}

function tallyRecords(last: u64): void {
  const scale = (1 - 1e-9) / (f64(setting<u64>(Settings.recordStep)) + f64(setting(Settings.recordFraction)) / 2 ** 32);
  const count = u32(Math.ceil(f64(last) * scale)) + 3;
  listRecordTimes(count);
  records.reserve(u64(count) * offsetof<Bin>());
  const byRecord = records.address;
  for (let at = stays.address, end = staysEnd(); at < end; at += STAY_BYTES) {
    const stay = changetype<Stay>(at);
    binAt(byRecord, recordAt(stay.start, scale)).starts++;
    binAt(byRecord, recordAt(min(stay.end, last), scale)).ends += u32(stay.end <= last);
  }
  binAt(byRecord, 0).starts = 0;
  for (let record: u32 = 1, lastRecord = recordAt(last, scale); record <= lastRecord; record++) {
    const own = binAt(byRecord, record);
    run.now = recordTime(record);
    tallyTransitions(setting(Settings.defaultState), caseState, 1, own.starts, own.starts);
    tallyTransitions(caseState, recoveredState, -1, own.ends, 0);
    own.starts = own.ends = 0;
  }
}

/** A bin can hold the peak only if its infections, taken first, reach the most cases at the end of any bin. */
function findPeak(last: u64): void {
  const shift = u64(max<i32>(0, 64 - i32(clz(last)) - (32 - i32(clz(stayCount)))));
  const count = u32(last >> shift) + 1;
  bins.reserve(u64(count) * offsetof<Bin>());
  const byTime = bins.address;
  for (let at = stays.address, end = staysEnd(); at < end; at += STAY_BYTES) {
    const stay = changetype<Stay>(at);
    binAt(byTime, u32(stay.start >> shift)).starts++;
    binAt(byTime, u32(min(stay.end, last) >> shift)).ends += u32(stay.end <= last);
  }
  let least: u32 = 1;
  for (let bin: u32 = 0, cases: u32 = 0; bin < count; bin++) {
    cases += binAt(byTime, bin).starts - binAt(byTime, bin).ends;
    least = max(least, cases);
  }
  // From here a bin that may hold the peak has 1 more than its place in `nearPeak`, and the cases before it.
  let size: u32 = 0;
  for (let bin: u32 = 0, cases: u32 = 0; bin < count; bin++) {
    const own = binAt(byTime, bin);
    const starts = own.starts;
    const ends = own.ends;
    const isNear = -(u32(cases + starts >= least) & u32(starts > 0));
    own.starts = (size + 1) & isNear;
    own.ends = cases & isNear;
    size += (starts + ends) & isNear;
    cases += starts - ends;
  }
  nearPeak.reserve(8 * u64(size + 1));
  for (let at = stays.address, end = staysEnd(); at < end; at += STAY_BYTES) {
    const stay = changetype<Stay>(at);
    addIfNear(binAt(byTime, u32(stay.start >> shift)), 2 * stay.start + 1);
    if (stay.end <= last) addIfNear(binAt(byTime, u32(stay.end >> shift)), 2 * stay.end);
  }
  run.peak = 0;
  for (let at: u32 = 1; at <= size; ) {
    const own = binAt(byTime, u32(changeAt(at) >> (shift + 1)));
    sortChanges(at, own.starts);
    for (let cases = own.ends; at < own.starts; at++) {
      cases += 2 * u32(changeAt(at) & 1) - 1;
      if (cases <= run.peak) continue;
      run.peak = cases;
      run.peakTime = changeAt(at) >> 1;
    }
    own.starts = own.ends = 0;
  }
}

// @inline
function addIfNear(bin: Bin, change: u64): void {
  if (bin.starts) setChange(bin.starts++, change);
}

// @inline
function changeAt(place: u32): u64 {
  return load<u64>(nearPeak.address + 8 * place);
}

// @inline
function setChange(place: u32, change: u64): void {
  store<u64>(nearPeak.address + 8 * place, change);
}

/** Shell's sort, since nearly every bin has a few changes, and a rare one has most. */
function sortChanges(first: u32, end: u32): void {
  for (let gap = end - first; gap > 1; ) {
    gap = gap < 12 ? 1 : (gap / 3) | 1;
    for (let next = first + gap; next < end; next++) {
      const change = changeAt(next);
      let at = next;
      for (; at >= first + gap && changeAt(at - gap) > change; at -= gap) setChange(at, changeAt(at - gap));
      setChange(at, change);
    }
  }
}
