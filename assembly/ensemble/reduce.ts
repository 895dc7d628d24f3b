// The inner loops of an ensemble's checksum and histograms, for src/ensemble/counter.ts, which sets the variables.
import { Cell, HistogramKind as Kind } from '../../src/ensemble/layout';
import { get, set } from '../shared/words';

export { heapStart } from '../shared/heap';

/** Words in a record. The series are its columns and, if `summedCount` is not 0, the sum of some. */
export let width: u32;
export let seriesCount: u32;
export let summed: usize;
export let summedCount: u32;
/** A histogram has `span` counters, from its series' least value on. They lie by [record][series][kind]. */
export let span: u32;
export let rows: u32;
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
/** Room for two words for each value of a run, or for the output of `addUp`. */
export let scratch: usize;

export function clearCounters(): void {
  memory.fill(counters, 0, 4 * Kind.COUNT * span * seriesCount * rows);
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
    const fits = get(lengths, run) < rows && findPlaces(values + 4 * get(starts, run), places + 4 * cells);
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

/** Writes a `Cell` for each series of the first records to `scratch`, and the range that they take to `rangeAt`. */
export function addUp(records: u32, rangeAt: usize): void {
  let out = scratch;
  for (let cell: u32 = 0; cell < records * seriesCount; cell++) out = addUpCell(cell, out);
  set(rangeAt, 0, u32(scratch));
  set(rangeAt, 1, u32(out - scratch));
}

/** Cells must be taken in order, since the runs that have ended are carried forward. Returns the end of its output. */
function addUpCell(cell: u32, out: usize): usize {
  const list = out + 4 * Cell.WORDS;
  const first = counters + 4 * Kind.COUNT * span * cell;
  const kind: u32 = 4 * span;
  const before = cell >= seriesCount ? first - Kind.COUNT * kind * seriesCount : 0;
  const least = get(leastValues, cell % seriesCount);
  let size: u32 = 0;
  let sum: u64 = 0;
  for (let at: u32 = 0; at < kind; at += 16) {
    const minorEnded = carried(first, before, Kind.minorEnded * kind + at);
    const majors = i32x4.add(
      v128.load(first + Kind.major * kind + at),
      carried(first, before, Kind.majorEnded * kind + at),
    );
    const all = i32x4.add(i32x4.add(v128.load(first + Kind.minor * kind + at), minorEnded), majors);
    if (!v128.any_true(all)) continue;
    v128.store(fourPlaces, all);
    v128.store(fourPlaces, majors, 16);
    for (let lane: u32 = 0; lane < 4; lane++) {
      const value = least + at / 4 + lane;
      sum += u64(get(fourPlaces + 16, lane)) * value;
      set(list, size, value);
      set(list, span + size, get(fourPlaces, lane));
      size += u32(get(fourPlaces, lane) > 0);
    }
  }
  memory.copy(list + 4 * size, list + kind, 4 * size);
  set(out, Cell.size, size);
  store<u64>(out + 4 * Cell.majorSum, sum);
  return list + 8 * size;
}

const fourPlaces = memory.data(32, 16);

/** Adds four counters of the record before, if there is one, to those of a cell. Zeros are not written back. */
// @inline
function carried(cell: usize, before: usize, offset: usize): v128 {
  if (before === 0) return v128.load(cell + offset);
  const sum = i32x4.add(v128.load(cell + offset), v128.load(before + offset));
  if (v128.any_true(sum)) v128.store(cell + offset, sum);
  return sum;
}
