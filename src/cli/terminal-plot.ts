import { formatNumber, formatPercent } from '../base/format.ts';

const BLOCKS = ' ▁▂▃▄▅▆▇█';
const ROWS = 8;
const COLUMNS = 64;

/** A small area chart of fractions over time, in block characters. */
export function terminalPlot(times: readonly number[], values: readonly number[]): string {
  const top = values.reduce((most, value) => Math.max(most, value), 0);
  if (top === 0 || times.length < 2) return '';
  const eighths = Array.from({ length: COLUMNS }, (_, column) => {
    const [from, to] = [column, column + 1].map((edge) => Math.floor((edge * values.length) / COLUMNS));
    // The greatest value under a column, so that a narrow peak shows.
    return Math.round((Math.max(values[from], ...values.slice(from, to)) / top) * ROWS * 8);
  });
  const label = formatPercent(top);
  const margin = ' '.repeat(label.length);
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const cells = eighths.map((height) => BLOCKS[Math.max(0, Math.min(8, height - 8 * (ROWS - 1 - row)))]);
    return `${row === 0 ? `${label} ┤` : `${margin} │`}${cells.join('')}`.trimEnd();
  });
  const axis = `${formatNumber(times[0])}${`time ${formatNumber(times[times.length - 1])}`.padStart(COLUMNS - 1)}`;
  return [...rows, `${'0'.padStart(label.length)} └${'─'.repeat(COLUMNS)}`, `${margin}  ${axis}`].join('\n');
}
