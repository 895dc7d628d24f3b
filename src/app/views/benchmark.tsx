import { formatNumber } from '../../base/format.ts';
import { type BenchmarkResult, benchmarkCharts } from '../../index.ts';
import { commandLine } from '../state/command.ts';
import { SelectField } from '../ui/field.tsx';
import type { View } from './view.ts';

const QUICK_SECONDS = 15;
const DURATIONS = [
  [QUICK_SECONDS, '15 seconds'],
  [60, '1 minute'],
  [300, '5 minutes'],
] as const;
const NAMES = { webgpu: 'WebGPU', cpu: 'CPU' };

/** While it runs there are only rows. */
type Measured = BenchmarkResult | (Pick<BenchmarkResult, 'rows'> & { adapters?: undefined });

export const benchmarkView: View<Measured> = {
  title: 'Benchmark',
  question: 'How fast is this browser’s GPU, against its CPU?',
  task: 'benchmark',
  manual: true,
  job: (_, { seconds = QUICK_SECONDS }) => ({ scenario: {}, options: { seconds } }),
  command: ({ options }) => commandLine('bench', {}, options),
  recognise: (stored) => ('adapters' in stored ? {} : undefined),
  Controls: () => (
    <>
      <SelectField label="Measure for" path="seconds" choices={DURATIONS} />
      <p class="aside">It runs SIS on ever larger scale-free networks, and checks that both give the same runs.</p>
    </>
  ),
  tiles(result) {
    const speeds = (['webgpu', 'cpu'] as const).flatMap((backend) => {
      const row = result.rows.findLast((each) => each.backend === backend);
      if (!row) return [];
      const detail = `million node updates a second, on ${formatNumber(row.nodes)} nodes`;
      return { label: NAMES[backend], value: formatNumber(row.updatesPerSecond / 1e6), detail };
    });
    if (!result.adapters || result.identical === undefined) return speeds;
    return [
      ...speeds,
      { label: 'Their runs', value: result.identical ? 'identical' : 'differ', detail: 'bit for bit' },
    ];
  },
  charts: (result) => (result.adapters ? benchmarkCharts(result) : []),
  tables: ({ rows }) => [
    {
      title: 'Measurements',
      header: ['Nodes', 'Backend', 'Runs', 'ms a run', 'Million updates/s'],
      rows: rows.map(({ nodes, backend, runs, secondsPerRun, updatesPerSecond }) => [
        formatNumber(nodes),
        NAMES[backend],
        ...[runs, 1000 * secondsPerRun, updatesPerSecond / 1e6].map(formatNumber),
      ]),
    },
  ],
  notes: (result) => (result.adapters ? result.notes : []),
};
