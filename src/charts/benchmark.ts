import type { BenchmarkResult } from '../studies/benchmark/benchmark.ts';
import { type Chart, PALETTE } from './frame.ts';

const COLORS = { cpu: PALETTE[0], webgpu: PALETTE[1] };

/** Each backend's speed against the size of the network. */
export function benchmarkCharts({ adapters, rows, scenario }: BenchmarkResult): Chart[] {
  const points = rows.map((row) => ({ ...row, speed: row.updatesPerSecond / 1e6, color: COLORS[row.backend] }));
  const sizes = [...new Set(rows.map(({ nodes }) => nodes))];
  const at = { x: 'nodes', y: 'speed' };
  const speed: Chart = {
    name: 'speed',
    title: 'Speed on this machine',
    subtitle: `SIS for ${scenario.until} steps on Barabási–Albert networks, with tallies`,
    x: { type: 'point', label: 'Nodes', domain: sizes, tickFormat: ',' },
    y: { label: 'Million node updates a second', zero: true, nice: true },
    legend: (['cpu', 'webgpu'] as const)
      .filter((name) => adapters[name])
      .map((name) => ({ label: `${name}: ${adapters[name]}`, color: COLORS[name] })),
    marks: (Plot, { tooltips }) => [
      Plot.ruleY([0]),
      Plot.line(points, { ...at, z: 'backend', stroke: 'color', strokeWidth: 2 }),
      Plot.dot(points, { ...at, fill: 'color', r: 4, tip: tooltips }),
    ],
  };
  return [speed];
}
