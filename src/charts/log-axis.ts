import { formatNumber } from '../base/format.ts';

const MOST_TICKS = 10;

/** A logarithmic axis over these positive values, with a label on every tick. */
export function logAxis(label: string, low: number, high: number) {
  const first = Math.floor(Math.log10(low) + 1e-9);
  const last = Math.min(308, Math.max(first + 1, Math.ceil(Math.log10(high) - 1e-9)));
  const stride = Math.ceil((last - first) / MOST_TICKS);
  const powers = Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, index) => last - index * stride);
  const digits = last - first <= 2 ? [1, 2, 5] : [1];
  const ticks = powers.flatMap((power) => digits.slice(0, power < last ? 3 : 1).map((digit) => digit * 10 ** power));
  const tickFormat = (value: number) =>
    value < 9e-4 || value > 2e5 ? value.toExponential(0).replace('+', '') : formatNumber(value);
  return { label, type: 'log' as const, domain: [10 ** first, 10 ** last], ticks, tickFormat };
}
