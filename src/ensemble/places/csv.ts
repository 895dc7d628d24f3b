import type { CsvValue } from '../../base/csv.ts';
import type { TravelResult } from './schema.ts';

/** A row for each place. `epilane origin` reads it as it is. */
export function arrivalRows({ places }: TravelResult): CsvValue[][] {
  const percentiles = ['p5', 'p25', 'p50', 'p75', 'p95'] as const;
  const distances = ['effective_distance', 'parent', 'hops', 'geographic_distance'];
  return [
    ['place', 'arrival', 'sd', 'sem', ...percentiles, 'reached', 'population', ...distances],
    ...places.map(({ label, arrival, reached, population, effectiveDistance, parent, hops, geographicDistance }) => [
      ...[label, arrival?.mean, arrival?.sd, arrival?.sem, ...percentiles.map((name) => arrival?.quantiles[name])],
      ...[
        reached,
        population,
        effectiveDistance,
        parent === null ? null : places[parent].label,
        hops,
        geographicDistance,
      ],
    ]),
  ];
}

export function placeCurveRows({ curves }: TravelResult, times: readonly number[]): CsvValue[][] {
  const rows = curves.flatMap(({ label, states, prevalence }) =>
    Object.entries({ ...states, prevalence }).flatMap(([name, means]) =>
      times.map((time, record) => [time, label, name, means[record]]),
    ),
  );
  return [['time', 'place', 'series', 'mean'], ...rows];
}
