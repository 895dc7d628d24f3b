import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Purpose, Random } from '../../src/base/random.ts';
import { ensembleCurves } from '../../src/ensemble/curves.ts';
import { distributionOf, mergeDistributions, quantile, standardDeviation } from '../../src/ensemble/distribution.ts';
import { Ensemble } from '../../src/ensemble/ensemble.ts';
import { defaultMajorSize } from '../../src/ensemble/shape.ts';
import { restoreEnsemble, storeEnsemble } from '../../src/ensemble/stored-ensemble.ts';
import { chanceOf, ensembleSummary } from '../../src/ensemble/summary.ts';
import { ragged } from '../support/dense.js';

const PERCENTS = [5, 25, 50, 75, 95];
const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const ranked = (values, percent) => values.toSorted((a, b) => a - b)[Math.ceil((percent * values.length) / 100) - 1];

describe('a distribution', () => {
  test('is the same however its values are split, and bounds its own error', () => {
    const cases = fc.constantFrom(40, 1001, 2 ** 32 - 1).chain((top) => {
      const part = fc.array(fc.integer({ min: 0, max: top }), { minLength: 1, maxLength: 120, size: 'max' });
      return fc.tuple(fc.constant(top), fc.array(part, { minLength: 1, maxLength: 5 }), fc.boolean());
    });
    const property = fc.property(cases, ([top, parts, isBounded]) => {
      const grid = { top: isBounded ? top : Infinity, capacity: 70 };
      const whole = distributionOf(Uint32Array.from(parts.flat()), grid);
      const pieces = parts.map((part) => distributionOf(Uint32Array.from(part), grid));
      expect(pieces.reduce((a, b) => mergeDistributions(a, b, grid))).toEqual(whole);
      expect(pieces.reduceRight((a, b) => mergeDistributions(a, b, grid))).toEqual(whole);
      expect(whole.squares).toBe(parts.flat().reduce((sum, value) => sum + BigInt(value) ** 2n, 0n));
      expect(whole.values.length).toBeLessThanOrEqual(70);
      for (const percent of PERCENTS) {
        const { value, error } = quantile(whole, percent, grid);
        expect(Math.abs(value - ranked(parts.flat(), percent))).toBeLessThanOrEqual(top < 70 ? 0 : error);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('keeps small counts at both ends, and a narrow band between them', () => {
    const random = new Random(1, Purpose.bootstrap);
    const top = 1e7;
    const values = Uint32Array.from({ length: 100_000 }, (_, i) =>
      i < 1e4 ? random.below(30) : i < 9e4 ? 4e6 + random.below(10_000) : top - random.below(30),
    );
    const grid = { top, capacity: 4096 };
    const distribution = distributionOf(values.slice(), grid);
    for (const percent of [5, 95]) {
      expect(quantile(distribution, percent, grid)).toEqual({ value: ranked(values, percent), error: 0 });
    }
    expect(Math.abs(quantile(distribution, 50, grid).value - ranked(values, 50))).toBeLessThan(2);
  });

  test('has an exact spread for millions of huge, nearly equal counts', () => {
    const count = 2 ** 21 + 2;
    const values = new Uint32Array(count).fill(4e9).fill(4e9 + 2, count / 2);
    const distribution = distributionOf(values, { top: Infinity, capacity: 16 });
    expect(standardDeviation(distribution)).toBeCloseTo(Math.sqrt(count / (count - 1)), 14);
  });
});

describe('an ensemble', () => {
  const population = 1e6;
  const states = ['S', 'E', 'I', 'R'].map((name) => ({ name, infected: name === 'E' || name === 'I' }));
  const shape = { states, population, every: 0.1, majorSize: 150_000 };
  const RUNS = 9000;

  // Made-up runs of unequal length, as rows of [S, E, I, R, incidence].
  const runs = Array.from({ length: RUNS }, (_, run) => {
    const random = new Random(1, Purpose.bootstrap, run);
    const length = run === 4321 ? 7 : 1 + random.below(4);
    return Array.from({ length }, () => {
      const [exposed, infectious, recovered] = [0, 0, 0].map(() => random.below(300_000));
      return [population - exposed - infectious - recovered, exposed, infectious, recovered, random.below(2e6)];
    });
  });
  const valueAt = (rows, record, column) => rows[record]?.[column] ?? (column === 4 ? 0 : rows.at(-1)[column]);
  const sizeOf = (rows) => rows.at(-1)[3];

  function talliesOf(firstRun, end, all = runs) {
    const batch = all.slice(firstRun, end);
    const recordCount = Math.max(...batch.map(({ length }) => length));
    const layOut = (columns) =>
      Uint32Array.from({ length: recordCount * columns.length * batch.length }, (_, i) => {
        const row = Math.floor(i / batch.length);
        return valueAt(batch[i % batch.length], Math.floor(row / columns.length), columns[row % columns.length]);
      });
    return ragged({
      firstRun,
      runCount: batch.length,
      recordCount,
      counts: layOut([0, 1, 2, 3]),
      incidence: layOut([4]),
      finalSize: Uint32Array.from(batch, sizeOf),
      peak: Uint32Array.from(batch, (rows) => rows[0][2]),
      peakTime: Float64Array.from(batch, (rows) => rows.length / 7),
      extinctionTime: Float64Array.from(batch, (rows) => (rows.length > 2 ? Infinity : rows.length)),
    });
  }
  const whole = new Ensemble(shape).add(talliesOf(0, RUNS));

  test('gives the curves of a direct calculation', () => {
    const curves = ensembleCurves(whole);
    expect(curves.times).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]);
    expect(curves.quantileError).toBeGreaterThan(0);
    expect(curves.quantileError).toBeLessThan(0.001);
    for (const [curve, columns] of [
      [curves.states.S, [0]],
      [curves.prevalence, [1, 2]],
      [curves.incidence, [4]],
    ]) {
      for (const record of [0, 2, 6]) {
        const share = (rows) => columns.reduce((sum, column) => sum + valueAt(rows, record, column), 0) / population;
        const values = runs.map(share);
        const mean = average(values);
        const sd = Math.sqrt((average(values.map((value) => (value - mean) ** 2)) * RUNS) / (RUNS - 1));
        expect(curve.mean[record]).toBeCloseTo(mean, 12);
        expect(curve.sd[record]).toBeCloseTo(sd, 12);
        expect(curve.sem[record]).toBeCloseTo(sd / Math.sqrt(RUNS), 12);
        expect(curve.majorMean[record]).toBeCloseTo(
          average(runs.filter((rows) => sizeOf(rows) >= 150_000).map(share)),
          12,
        );
        for (const percent of PERCENTS) {
          const miss = Math.abs(curve.quantiles[`p${percent}`][record] - ranked(values, percent));
          expect(miss).toBeLessThanOrEqual(curves.quantileError + 1e-15);
        }
      }
    }
    expect(curves.samples.map(({ run }) => run)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(curves.samples[3].states.I).toEqual(
      curves.times.map((_, record) => valueAt(runs[3], record, 2) / population),
    );
  });

  test('tells major outbreaks from early extinctions', () => {
    const { summary, perRun } = ensembleSummary(whole);
    const majors = runs.map(sizeOf).filter((size) => size >= 150_000);
    expect(summary.majorOutbreak.runs).toBe(majors.length);
    expect(summary.major.finalSize.mean).toBeCloseTo(average(majors) / population, 12);
    expect(summary.earlyExtinction.runs).toBe(runs.filter((rows) => rows.length <= 2 && sizeOf(rows) < 150_000).length);
    expect(summary.extinctionTime.runs).toBe(runs.filter((rows) => rows.length <= 2).length);
    expect(summary.finalSize.quantiles.p25).toBe(ranked(runs.map(sizeOf), 25) / population);
    expect(perRun.extinctionTime).toEqual(runs.map(({ length }) => (length > 2 ? null : length)));
    const { edges, counts } = summary.finalSize.histogram;
    const inBin = (bin) => perRun.finalSize.filter((size) => size >= edges[bin] && size < edges[bin + 1]).length;
    expect(counts).toEqual(counts.map((_, bin) => inBin(bin)));
    expect(average(counts) * counts.length).toBeCloseTo(RUNS);
  });

  test('is the same from uneven batches and stored shards in any order', () => {
    const cuts = [0, 1, 5, 133, 4400, 4401, 8000, RUNS];
    const batches = cuts.slice(1).map((end, i) => talliesOf(cuts[i], end));
    const expected = JSON.stringify(storeEnsemble(whole));
    for (const order of [
      [6, 5, 4, 3, 2, 1, 0],
      [1, 4, 0, 6, 2, 5, 3],
    ]) {
      const [added, merged] = [new Ensemble(shape), new Ensemble(shape)];
      for (const index of order) {
        added.add(batches[index]);
        merged.merge(
          restoreEnsemble(JSON.parse(JSON.stringify(storeEnsemble(new Ensemble(shape).add(batches[index]))))),
        );
      }
      for (const ensemble of [added, merged]) expect(JSON.stringify(storeEnsemble(ensemble)) === expected).toBe(true);
    }
  });

  test('counts small outbreaks straight into histograms, to the same effect', () => {
    // One run in seven is large, and is left to the general method.
    const mixed = runs.map((rows, run) =>
      run % 7 === 3
        ? rows
        : rows.map(([, ...rest]) => {
            const [exposed, infectious, recovered, incidence] = rest.map((count) => count % 60);
            return [population - exposed - infectious - recovered, exposed, infectious, recovered, incidence];
          }),
    );
    const small = { ...shape, majorSize: 30 };
    const inParts = new Ensemble(small);
    for (let first = 0; first < RUNS; first += 1000)
      inParts.merge(new Ensemble(small).add(talliesOf(first, first + 1000, mixed)));
    const atOnce = new Ensemble(small).add(talliesOf(0, RUNS, mixed));
    expect(JSON.stringify(storeEnsemble(atOnce)) === JSON.stringify(storeEnsemble(inParts))).toBe(true);
  });

  test('has a checksum that sees one changed count, and two runs that swap places', () => {
    const checksum = (tallies) => String(new Ensemble(shape).add(tallies).totals.checksum);
    const changed = talliesOf(0, 20);
    changed.curves.values[changed.curves.values.length - 3]++;
    const swapped = talliesOf(0, 20, [runs[1], runs[0], ...runs.slice(2, 20)]);
    expect(new Set([talliesOf(0, 20), changed, swapped].map(checksum)).size).toBe(3);
  });

  test('refuses a repeated run, a foreign shard and a damaged one', () => {
    const part = new Ensemble(shape).add(talliesOf(0, 10));
    expect(() => part.add(talliesOf(9, 12))).toThrow(/Run 9 is there twice/);
    expect(() => part.merge(new Ensemble({ ...shape, every: 1 }))).toThrow(/different scenarios/);
    expect(part.ranges).toEqual([{ firstRun: 0, runCount: 10 }]);
    const stored = storeEnsemble(part);
    stored.table[0][0].weights[0]++;
    expect(() => restoreEnsemble(stored)).toThrow(/damaged/);
  });
});

test('a major outbreak is the seeds and n^(2/3) of the others', () => {
  expect([
    defaultMajorSize(1e6 + 1, 1),
    defaultMajorSize(1e6, 1),
    defaultMajorSize(7, 1),
    defaultMajorSize(1, 1),
  ]).toEqual([10_001, 10_001, 5, 1]);
});

test("Wilson's interval has its published values", () => {
  expect(chanceOf(81, 263).low).toBeCloseTo(0.2553, 4);
  expect(chanceOf(81, 263).high).toBeCloseTo(0.3662, 4);
  expect(chanceOf(0, 20)).toMatchObject({ low: 0, high: expect.closeTo(0.1611, 4) });
});
