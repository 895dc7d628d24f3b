import { formatNumber } from '../../src/base/format.ts';
import { type Chart, PALETTE } from '../../src/charts/frame.ts';
import type { Figure } from './suite.ts';

export interface Entry extends Figure {
  readonly suite: string;
  readonly row: string;
}

const COLORS = { cpu: PALETTE[0], webgpu: PALETTE[1], host: PALETTE[2] };

function withUnit(value: number, unit: string): string {
  return `${formatNumber(value)}${/^[×%]?$/.test(unit) ? '' : ' '}${unit}`;
}

/** How many times better than its target a figure is: 1 or more meets it. */
function margin({ value, target }: Figure): number | undefined {
  if (!target) return undefined;
  // An added cost can come out at or below zero.
  return 'atLeast' in target ? value / target.atLeast : target.atMost / Math.max(value, target.atMost / 1000);
}

function targetText({ target, unit }: Figure): string {
  if (!target) return '';
  return 'atLeast' in target ? `≥ ${withUnit(target.atLeast, unit)}` : `≤ ${withUnit(target.atMost, unit)}`;
}

/** One line of the table. Only work of full size is judged against its target. */
export function tableLine(entry: Entry, fullSize: boolean): string {
  const verdict = entry.target && fullSize ? ((margin(entry) ?? 0) >= 1 ? 'met' : 'MISSED') : '';
  const cells = [
    `${entry.suite}/${entry.row}`.padEnd(28),
    (entry.backend ?? '').padEnd(6),
    entry.label.padEnd(38),
    withUnit(entry.value, entry.unit).padStart(10),
    targetText(entry).padEnd(10),
    verdict,
  ];
  return cells.join('  ').trimEnd();
}

export function detailLine({ details = {} }: Figure): string {
  const pairs = Object.entries(details).map(
    ([name, value]) => `${name} ${typeof value === 'number' ? formatNumber(value) : value}`,
  );
  return pairs.length > 0 ? `\n    ${pairs.join(', ')}` : '';
}

/** Figures have different units, so each is drawn as a multiple of its target. */
export function marginChart(entries: readonly Entry[], subtitle: string): Chart | undefined {
  const bars = entries
    .filter(({ target }) => target)
    .map((entry) => ({
      name: `${entry.suite}/${entry.row}: ${entry.label}${entry.backend ? `, ${entry.backend}` : ''}`,
      margin: margin(entry) ?? 1,
      text: `${withUnit(entry.value, entry.unit)} (${targetText(entry)})`,
      color: COLORS[entry.backend ?? 'host'],
    }));
  if (bars.length === 0) return undefined;
  const margins = bars.map((bar) => bar.margin);
  return {
    name: 'margins',
    title: 'Benchmarks against their targets',
    subtitle,
    x: {
      type: 'log',
      base: 2,
      label: 'Times better than the target',
      domain: [Math.min(0.5, ...margins), Math.max(2, ...margins)],
      tickFormat: formatNumber,
      grid: true,
    },
    y: { label: null, grid: false, domain: bars.map(({ name }) => name) },
    legend: Object.entries(COLORS)
      .filter(([, color]) => bars.some((bar) => bar.color === color))
      .map(([label, color]) => ({ label, color, kind: 'band', opacity: 1 })),
    aspect: (60 + 22 * bars.length) / 1100,
    options: { marginLeft: 20 + 6.6 * Math.max(...bars.map(({ name }) => name.length)), marginRight: 150 },
    marks: (Plot) => [
      Plot.barX(bars, { y: 'name', x1: () => 1, x2: 'margin', fill: 'color' }),
      Plot.ruleX([1]),
      Plot.text(bars, { y: 'name', x: (bar) => Math.max(1, bar.margin), text: 'text', textAnchor: 'start', dx: 6 }),
    ],
  };
}
