import { LineFit } from '../../base/line-fit.ts';
import { type Distribution, quantile, standardDeviation } from '../distribution.ts';
import type { Ensemble } from '../ensemble.ts';
import { mapQuantiles } from '../result.ts';
import type { Distance, PlaceResult, TravelResult } from './schema.ts';
import { ARRIVAL_GRID } from './totals.ts';

export function travelResult({ shape, totals, runCount }: Ensemble): TravelResult | undefined {
  const { geography, states } = shape;
  if (!geography || !totals.places) return undefined;
  const { arrivals, counts } = totals.places;
  const places = geography.places.map((place, index) => {
    const times = arrivals[index];
    return { ...place, reached: (times?.count ?? 0) / runCount, arrival: times && describeArrival(times) };
  });
  const { watched } = geography;
  const curves = watched.map((place, column) => {
    const { label, population } = places[place];
    const curve = (keep: (state: number) => boolean) =>
      Array.from({ length: counts.length / states.length / watched.length }, (_, record) => {
        const countIn = (state: number) => counts[(record * states.length + state) * watched.length + column];
        const people = states.reduce((sum, _, state) => sum + (keep(state) ? countIn(state) : 0), 0);
        return people / runCount / Math.max(1, population);
      });
    return {
      label,
      states: Object.fromEntries(states.map(({ name }, own) => [name, curve((state) => state === own)])),
      prevalence: curve((state) => states[state].infected),
    };
  });
  const fitted = fittedPlaces(places);
  const fits = {
    effectiveDistance: fitArrivals(fitted, 'effectiveDistance'),
    hops: fitArrivals(fitted, 'hops'),
    geographicDistance: fitArrivals(fitted, 'geographicDistance'),
  };
  return { people: shape.population, kilometres: geography.kilometres, places, curves, fits };
}

/**
 * The places, origins aside, that are reached at least half as often as the one reached most often.
 * The mean of any other is that of a few lucky runs, cut off by the horizon.
 */
export function fittedPlaces(places: readonly PlaceResult[]): PlaceResult[] {
  const others = places.filter(({ hops, arrival }) => hops && arrival);
  const most = others.reduce((best, { reached }) => Math.max(best, reached), 0);
  return others.filter(({ reached }) => reached >= most / 2);
}

function describeArrival(times: Distribution): NonNullable<PlaceResult['arrival']> {
  const sd = standardDeviation(times);
  return {
    mean: Number(times.sum) / times.count,
    sd,
    sem: sd / Math.sqrt(times.count),
    quantiles: mapQuantiles((percent) => quantile(times, percent, ARRIVAL_GRID).value),
  };
}

function fitArrivals(places: readonly PlaceResult[], name: Distance): TravelResult['fits'][Distance] {
  const fit = new LineFit();
  for (const { [name]: distance, arrival } of places) if (distance !== null && arrival) fit.add(distance, arrival.mean);
  const { correlation, slope, intercept, count } = fit;
  return Number.isNaN(correlation) ? null : { rSquared: correlation ** 2, slope, intercept, places: count };
}
