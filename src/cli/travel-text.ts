import { formatNumber, formatPercent, formatTable } from '../base/format.ts';
import { distanceName } from '../charts/travel.ts';
import type { Distance, TravelResult } from '../ensemble/places/schema.ts';

const LISTED_PLACES = 12;

/** The part of `run`'s summary that is about places. */
export function travelText(travel: TravelResult): string {
  const { places, curves, fits } = travel;
  const listed = new Set(curves.slice(0, LISTED_PLACES).map(({ label }) => label));
  const arrivals = places
    .filter(({ label }) => listed.has(label))
    .sort((a, b) => (a.arrival?.mean ?? Number.MAX_VALUE) - (b.arrival?.mean ?? Number.MAX_VALUE))
    .map(({ label, population, reached, arrival }) => [
      label,
      formatNumber(population),
      formatPercent(reached),
      ...(arrival ? [formatNumber(arrival.mean), `${arrival.quantiles.p5} to ${arrival.quantiles.p95}`] : []),
    ]);
  const reached = places.reduce((sum, place) => sum + place.reached, 0);
  const lines = Object.entries(fits).flatMap(([name, fit]) =>
    fit ? [[distanceName(name as Distance, travel), fit.rSquared.toFixed(3), formatNumber(fit.places)]] : [],
  );
  const hasOrigins = places.some(({ hops }) => hops === 0);
  return [
    `A run reaches ${formatNumber(reached)} of ${formatNumber(places.length)} places on average.`,
    formatTable([['Place', 'people', 'reached in', 'mean arrival', '90% of arrivals'], ...arrivals]),
    lines.length > 0 && formatTable([['Mean arrival against', 'R²', 'places'], ...lines]),
    !hasOrigins && 'To set arrival times against distance, name the origin with --infected-nodes.',
  ]
    .filter(Boolean)
    .join('\n\n');
}
