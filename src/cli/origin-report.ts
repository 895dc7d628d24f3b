import { csvRow } from '../base/csv.ts';
import { formatNumber, formatTable } from '../base/format.ts';
import type { OriginRanking } from '../metapopulation/origin.ts';

/** Below this, distance explains less than a quarter of the variance of the times. */
const WEAK_CORRELATION = 0.5;

export function originText({ candidates, observations }: OriginRanking, top: number): string {
  const observed = new Map(observations.map(({ place, time }) => [place, formatNumber(time)]));
  const rows = candidates
    .slice(0, top)
    .map(({ place, correlation, meanDistance }, index) => [
      String(index + 1),
      place,
      correlation.toFixed(4),
      formatNumber(meanDistance),
      observed.get(place) ?? '',
    ]);
  const [best] = candidates;
  return [
    `Likeliest origin: ${best.place}, of ${formatNumber(candidates.length)} candidates, ` +
      `from arrivals in ${formatNumber(observations.length)} places`,
    formatTable([['Rank', 'place', 'correlation', 'mean effective distance', 'observed arrival'], ...rows]),
    best.correlation < WEAK_CORRELATION && 'No place explains these times well, so the ranking means little.',
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function originCsv({ candidates }: OriginRanking): string {
  const rows = candidates.map(({ place, correlation, slope, intercept, meanDistance }, index) => [
    ...[index + 1, place, correlation, slope, intercept, meanDistance],
  ]);
  return [['rank', 'place', 'correlation', 'slope', 'intercept', 'mean_effective_distance'], ...rows]
    .map(csvRow)
    .join('');
}
