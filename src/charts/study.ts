import type { Scenario } from '../scenario/schema.ts';
import { scenarioSettings } from './caption.ts';
import type { Plot, Theme } from './frame.ts';

/** A value with its standard error. */
export interface Reading {
  readonly x: number;
  readonly y: number;
  readonly error: number | null;
}

export const NORMAL_QUANTILE = 1.96;
/** Leaves room for the brackets and powers in the title of a vertical axis. */
export const STUDY_AXIS = { labelOffset: 60 };

export const INDICATOR_LABELS = {
  variability: 'Variability (sd / mean)',
  susceptibility: 'Susceptibility N(⟨ρ²⟩ − ⟨ρ⟩²) / ⟨ρ⟩',
};

/** A line through points, each with a bar of ± 1.96 standard errors. */
export function curveWithBars(Plot: Plot, theme: Theme, readings: readonly Reading[], color: string) {
  const sorted = readings.toSorted((a, b) => a.x - b.x);
  const reach = ({ error }: Reading) => NORMAL_QUANTILE * (error ?? 0);
  const title = ({ x, y, error }: Reading) =>
    `${digits(x, 5)}: ${digits(y, 4)}${error ? ` ± ${digits(error, 2)}` : ''}`;
  const bar = { x: 'x', y1: (at: Reading) => Math.max(0, at.y - reach(at)), y2: (at: Reading) => at.y + reach(at) };
  return [
    Plot.line(sorted, { x: 'x', y: 'y', stroke: color }),
    Plot.ruleX(sorted, { ...bar, stroke: color }),
    Plot.dot(sorted, { x: 'x', y: 'y', r: 2.5, fill: color, ...(theme.tooltips && { title, tip: true }) }),
  ];
}

export function digits(value: number, count: number): string {
  return String(Number(value.toPrecision(count)));
}

/** Whether values are spaced more evenly in their logarithms than as they are. */
export function isLogarithmic(values: readonly number[]): boolean {
  const sorted = values.toSorted((a, b) => a - b);
  const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
  if (sorted.length < 3 || lowest <= 0 || highest < 8 * lowest) return false;
  const middle = (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.ceil((sorted.length - 1) / 2)]) / 2;
  return middle < (Math.sqrt(lowest * highest) + (lowest + highest) / 2) / 2;
}

/** The scenario's settings, without those that a study varies. */
export function fixedSettings(scenario: Scenario, varied: readonly string[]): string {
  const isFixed =
    (prefix: string) =>
    ([key]: [string, unknown]) =>
      !varied.includes(key) && !varied.includes(prefix + key);
  const fixed = (fields: object, prefix: string) => Object.fromEntries(Object.entries(fields).filter(isFixed(prefix)));
  return scenarioSettings({
    ...(fixed(scenario, '') as Scenario),
    parameters: fixed(scenario.parameters, 'parameters.'),
    periods: fixed(scenario.periods ?? {}, 'periods.'),
    initial: fixed(scenario.initial ?? {}, 'initial.'),
  });
}
