import type { Curves } from '../engines/curves.ts';
import type { Tallies } from '../engines/engine.ts';

/** Two words. The checksum of several batches is the sum of theirs, so their order plays no part. */
export type Checksum = readonly [number, number];

export function addChecksums(a: Checksum, b: Checksum): Checksum {
  return [(a[0] + b[0]) >>> 0, (a[1] + b[1]) >>> 0];
}

export function formatChecksum(checksum: Checksum): string {
  return checksum.map((word) => word.toString(16).padStart(8, '0')).join('');
}

/**
 * Hashes each run with its index, its counts and its figures. Stored results hold this, so it must never change.
 * @param hashes What `hashOfChanges` gives for each run, if that is known.
 */
export function checksumOf(tallies: Tallies, hashes?: Int32Array): Checksum {
  const { firstRun, runCount, curves } = tallies;
  const times = new DataView(new ArrayBuffer(16));
  let [high, low] = [0, 0];
  for (let run = 0; run < runCount; run++) {
    times.setFloat64(0, tallies.peakTime[run]);
    times.setFloat64(8, tallies.extinctionTime[run]);
    let hash = hashes ? hashes[run] : hashOfChanges(curves, firstRun, run);
    hash = mix(mix(hash, tallies.finalSize[run]), tallies.peak[run]);
    for (let byte = 0; byte < 16; byte += 4) hash = mix(hash, times.getInt32(byte));
    high = (high + mix(hash, 1)) >>> 0;
    low = (low + mix(mix(hash, firstRun + run), 2)) >>> 0;
  }
  return [high, low];
}

/** Only changes count, so it plays no part how many records a run stores after its end. */
function hashOfChanges({ stateCount, values, starts, lengths }: Curves, firstRun: number, run: number): number {
  const [first, width] = [starts[run], stateCount + 1];
  const size = lengths[run] * width;
  let hash = mix(1, firstRun + run);
  for (let position = 0, column = 0; position < size; position++) {
    const value = values[first + position];
    const isIncidence = column === stateCount;
    if (value !== (isIncidence || position < width ? 0 : values[first + position - width]))
      hash = mix(mix(hash, position), value);
    column = isIncidence ? 0 : column + 1;
  }
  return hash;
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
