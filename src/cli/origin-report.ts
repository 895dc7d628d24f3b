import { csvRow } from '../base/csv.ts';
import { formatNumber, formatTable } from '../base/format.ts';
import type { OriginCandidate, OriginRanking } from '../metapopulation/origin.ts';
import { quoteList } from '../network/wording.ts';

/** Below this, distance explains less than a quarter of the variance of the times. */
const WEAK_CORRELATION = 0.5;
/** Fits that differ by less than this, were their residuals independent and normal, cannot be told apart. */
const CLOSE_LOG_LIKELIHOOD = 2;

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
  const [best, ...others] = candidates;
  const unexplained = ({ correlation }: OriginCandidate) => 1 - Math.max(0, correlation) ** 2;
  const tolerance = Math.exp((2 * CLOSE_LOG_LIKELIHOOD) / observations.length);
  const close = others.filter((other) => unexplained(other) <= unexplained(best) * tolerance).map(({ place }) => place);
  return [
    `Likeliest origin: ${best.place}, of ${formatNumber(candidates.length)} candidates, ` +
      `from arrivals in ${formatNumber(observations.length)} places`,
    formatTable([['Rank', 'place', 'correlation', 'mean effective distance', 'observed arrival'], ...rows]),
    close.length > 0 && `These fit about as well as ${best.place}: ${quoteList(close, 8)}`,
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
