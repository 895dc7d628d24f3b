import type { Dynamics, Period } from '../model/dynamics.ts';
import { periodMean, periodQuantile, stepSurvival } from '../model/period.ts';

/** Stands in for the length of a stay that never ends, so that multiplying it by zero stays zero. */
export const FOREVER = 1e100;

/** The mean length of a stay that is also cut short at this rate, or with this probability after each step. */
export type Stay = (cut: number) => number;

export function stayOf(time: Dynamics['time'], period: Period | undefined): Stay {
  if (!period) return (cut) => Math.min(FOREVER, 1 / cut);
  if (time === 'discrete') {
    const survival = stepSurvival(period);
    return (cut) => 1 + survival.reduceRight((later, beyond) => (1 - cut) * (beyond + later), 0);
  }
  const cutStay = continuousStay(period);
  return (cut) => (cut > 0 ? cutStay(cut) : periodMean(period));
}

function continuousStay(period: Period): Stay {
  switch (period.kind) {
    case 'fixed':
      return (cut) => -Math.expm1(-cut * period.value) / cut;
    case 'exponential':
      return (cut) => period.mean / (1 + cut * period.mean);
    case 'gamma':
      return (cut) => -Math.expm1(-period.shape * Math.log1p(cut * period.scale)) / cut;
    default: {
      // The trapezoid rule over the log-odds of the quantile, which converges geometrically.
      const spacing = 0.5;
      const points = Array.from({ length: 129 }, (_, index) => {
        const probability = 1 / (1 + Math.exp((64 - index) * spacing));
        return { length: periodQuantile(period, probability), weight: spacing * probability * (1 - probability) };
      });
      return (cut) => points.reduce((sum, { length, weight }) => sum - weight * Math.expm1(-cut * length), 0) / cut;
    }
  }
}
