// The inner loops of an ensemble's checksum and histograms, for src/ensemble/reduce.ts, which sets the variables.
import { get, set } from '../shared/words';

export { heapStart } from '../shared/heap';

/** Words in a record. The series are its columns and, if `summedCount` is not 0, the sum of some. */
export let width: u32;
export let seriesCount: u32;
export let summed: usize;
export let summedCount: u32;
/** A histogram has `span` counters, from its series' least value on. They lie by [record][series][kind]. */
export let span: u32;
export let leastValues: usize;
export let counters: usize;
/** A batch's `Curves`. */
export let values: usize;
export let starts: usize;
export let lengths: usize;
/** A byte for each run: whether it is major, and afterwards whether it is left uncounted. */
export let marks: usize;
/** A word for each run. */
export let hashes: usize;
/** Room for two words for each value of a run, and for a histogram. */
export let scratch: usize;

/** A run is in a histogram of each record that it stores, and of the record after, from which it stays the same. */
enum Kind {
  minor,
  major,
  minorEnded,
  majorEnded,
  COUNT,
}

// @inline
function mix(hash: u32, word: u32): u32 {
  const product = (hash ^ word) * 0x9e3779b1;
  return product ^ (product >> 15);
}

/** The twin of `hashOfChanges` in src/ensemble/checksum.ts. Changes are listed first, which needs no branch on chance. */
export function hashRuns(firstRun: u32, runCount: u32): void {
  const stride = width;
  for (let run: u32 = 0; run < runCount; run++) {
    const first = values + 4 * get(starts, run);
    const size = get(lengths, run) * stride;
    let end = scratch;
    let position: u32 = 0;
    for (; position < stride; position++) end = listIfChanged(end, position, get(first, position), 0);
    for (; position < size; position++) {
      for (const incidence = position + stride - 1; position < incidence; position++)
        end = listIfChanged(end, position, get(first, position), get(first, position - stride));
      end = listIfChanged(end, position, get(first, position), 0);
    }
    let hash = mix(1, firstRun + run);
    for (let at = scratch; at < end; at += 8) hash = mix(mix(hash, load<u32>(at)), load<u32>(at, 4));
    set(hashes, run, hash);
  }
}

// @inline
function listIfChanged(end: usize, position: u32, value: u32, before: u32): usize {
  store<u32>(end, position);
  store<u32>(end, value, 4);
  return end + 8 * u32(value !== before);
}

/** Counts the runs whose values are all in range, and returns how many. */
export function countRuns(runCount: u32): u32 {
  const stride = 4 * Kind.COUNT * span;
  const places = scratch;
  let counted: u32 = 0;
  for (let run: u32 = 0; run < runCount; run++) {
    const cells = get(lengths, run) * seriesCount;
    let at = counters + 4 * span * u32(load<u8>(marks + run));
    const fits = findPlaces(values + 4 * get(starts, run), places + 4 * cells);
    store<u8>(marks + run, !fits);
    if (!fits) continue;
    counted++;
    for (let cell: u32 = 0; cell < cells; cell++, at += stride) increase(at, get(places, cell));
    at += 4 * Kind.minorEnded * span;
    // An ended run has no more infections.
    set(places, cells - seriesCount + width - 1, 0);
    for (let cell = cells - seriesCount; cell < cells; cell++, at += stride) increase(at, get(places, cell));
  }
  return counted;
}

// @inline
function increase(histogram: usize, place: u32): void {
  set(histogram, place, get(histogram, place) + 1);
}

/** Writes a run's values to `scratch` as places in their histograms, and says whether all are in range. */
function findPlaces(record: usize, end: usize): bool {
  const stride: u32 = 4 * width;
  const limit = i32x4.splat(span);
  for (let to = scratch; to < end; to += 4 * seriesCount, record += stride) {
    let outside: i32 = 0;
    for (let at: u32 = 0; at < stride; at += 16) {
      const places = i32x4.sub(v128.load(record + at), v128.load(leastValues + at));
      v128.store(to + at, places);
      outside |= i32x4.bitmask(i32x4.ge_u(places, limit)) & ((1 << min(4, (stride - at) / 4)) - 1);
    }
    if (outside) return false;
    if (summedCount === 0) continue;
    let place = -get(leastValues, width);
    for (let at: u32 = 0; at < summedCount; at++) place += get(record, get(summed, at));
    if (place >= span) return false;
    set(to, width, place);
  }
  return true;
}

/** Of the last call of `addUp`. */
export let majorSum: f64;

/**
 * Adds up a cell's histograms, and returns how many values occur. It leaves those in `scratch`, and `span` words on,
 * how often. Cells must be taken in order, since the runs that have ended are carried forward.
 */
export function addUp(cell: u32): u32 {
  const first = counters + 4 * Kind.COUNT * span * cell;
  const before = first - 4 * Kind.COUNT * span * seriesCount;
  for (let at: u32 = Kind.minorEnded * span; cell >= seriesCount && at < span * Kind.COUNT; at++)
    set(first, at, get(first, at) + get(before, at));
  const least = get(leastValues, cell % seriesCount);
  let size: u32 = 0;
  let sum: u64 = 0;
  for (let place: u32 = 0; place < span; place++) {
    const majors = get(first, Kind.major * span + place) + get(first, Kind.majorEnded * span + place);
    const all = majors + get(first, Kind.minor * span + place) + get(first, Kind.minorEnded * span + place);
    sum += u64(majors) * (least + place);
    set(scratch, size, least + place);
    set(scratch, span + size, all);
    size += u32(all > 0);
  }
  majorSum = f64(sum);
  return size;
}
