import { formatPercent } from '../../base/format.ts';
import { studentQuantile } from '../sampling/student.ts';
import type { CoveragePoint, CriticalShare } from './result.ts';

/**
 * The mean number of cases at the threshold of a random network. Its susceptible nodes count as n = N ⟨k⟩³ / ⟨k³⟩,
 * since hubs saturate early. An endemic state then has about √n cases. An outbreak from one seed reaches about
 * 2 n^(1/3) nodes, and s seeds together about √(2 s n).
 * @param susceptibility Each node's probability of being unprotected.
 */
export function criticalCases(degrees: Uint32Array, susceptibility: Float64Array, seeds?: number): number {
  const [nodes, first, third] = [0, 1, 3].map((power) =>
    susceptibility.reduce((sum, chance, node) => sum + chance * degrees[node] ** power, 0),
  );
  const size = third > 0 ? first ** 3 / (nodes * third) : 1;
  if (seeds === undefined) return 1 + Math.sqrt(size);
  return seeds + Math.min(2 * seeds * Math.cbrt(size), Math.sqrt(2 * seeds * size));
}

/** The neighbouring points between which the mean, moved by so many errors, falls below the level for good. */
export function bracketOf(points: readonly CoveragePoint[], errors = 0) {
  const excess = ({ mean, sem, criticalLevel }: CoveragePoint) =>
    Math.log(Math.max(mean + errors * (sem ?? 0), Number.MIN_VALUE) / criticalLevel);
  const at = points.findLastIndex((point) => excess(point) > 0);
  const [above, below] = [points[at] as CoveragePoint | undefined, points[at + 1] as CoveragePoint | undefined];
  if (!above || !below) return { above, below };
  const share = excess(above) / (excess(above) - excess(below));
  return { above, below, crossing: above.coverage + share * (below.coverage - above.coverage) };
}

/** @param unitRuns How many runs make one independent observation. */
export function criticalShare(points: readonly CoveragePoint[], unitRuns: number): CriticalShare {
  if (points.length === 0) return { estimate: null, reason: 'nothing has been measured' };
  const [first, last] = [points[0].coverage, points[points.length - 1].coverage];
  const { above, below } = bracketOf(points);
  if (!below) return { estimate: null, reason: `epidemics still take off at ${formatPercent(last)}` };
  if (!above && first > 0) return { estimate: null, reason: `epidemics have stopped by ${formatPercent(first)}` };
  const reach = studentQuantile(Math.max(1, points[0].runs / unitRuns - 1));
  const [low, estimate, high] = [-reach, 0, reach].map((errors) => {
    const { below, crossing } = bracketOf(points, errors);
    return crossing ?? (below ? first : last);
  });
  return { estimate, low, high };
}

/** With fewer, the spread is too rough to judge by. */
const FEWEST_RUNS = 32;
/** The sd / mean of the outbreak from one seed: about 1 well past the threshold, and more the nearer that is. */
const LEAST_CRITICAL_SPREAD = 1.2;

/** Whether the outbreaks at the level are too alike to be critical: on a lattice, small ones reach it. */
export function isPastThreshold(points: readonly CoveragePoint[], seeds: number): boolean {
  const { above, below } = bracketOf(points);
  if (!above || !below || above.runs < FEWEST_RUNS) return false;
  return [above, below].every(({ sd, mean }) => (Math.sqrt(seeds) * sd) / mean < LEAST_CRITICAL_SPREAD);
}
