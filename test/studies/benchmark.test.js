import { expect, test } from 'vitest';
import { checkAgreement } from '../../bench/discrete/agreement.ts';
import { InputError } from '../../src/base/errors.ts';
import { benchmarkCharts } from '../../src/charts/benchmark.ts';
import { chartSvg } from '../../src/charts/frame.ts';
import { benchmark } from '../../src/studies/benchmark/public.ts';

test('measures both backends, however short the time, and finds them identical', async () => {
  const [rows, fractions] = [[], []];
  const result = await benchmark({
    seconds: 0.001,
    threads: 2,
    onRow: (row) => rows.push(row),
    onProgress: (fraction) => fractions.push(fraction),
  });
  expect(result).toMatchObject({ format: 1, identical: true, rows });
  expect(rows.map(({ backend, nodes, runs }) => [backend, nodes, runs])).toEqual([
    ['cpu', 1000, 256],
    ['webgpu', 1000, 256],
  ]);
  for (const row of rows) expect(row.updatesPerSecond * row.secondsPerRun).toBeCloseTo(1000 * 100);
  expect(fractions.at(-1)).toBe(1);
  expect(await chartSvg(benchmarkCharts(result)[0])).toContain(result.adapters.cpu);
});

test('stops when aborted', async () => {
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error('Enough.'));
  await expect(benchmark({ backend: 'cpu', seconds: 2, signal: controller.signal, onProgress })).rejects.toThrow(
    'Enough.',
  );
});

test.each([{ seconds: 0 }, { seconds: Number.NaN }, { backend: 'auto' }, { backend: 'webgpu', threads: 2 }])(
  'refuses %o',
  (options) => expect(benchmark(options)).rejects.toThrow(InputError),
);

test('a peer whose results differ gets no ratio', () => {
  const curve = { mean: [0.5, 0.5], sd: [0, 0.001] };
  const check = (I) => checkAgreement({ runs: 1024, states: { S: curve, I: curve } }, [{ S: [0.5], I: [I] }], [1], 1e6);
  expect(check(0.502)).toBeCloseTo(2, 2);
  expect(() => check(0.51)).toThrow('disagree');
});
