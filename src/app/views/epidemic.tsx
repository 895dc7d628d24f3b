import { formatNumber, formatPercent } from '../../base/format.ts';
import { fieldAt } from '../../base/json.ts';
import { ARRIVAL_COLORS } from '../../charts/travel-tree.ts';
import { endemicLevel, hasReinfections, subcriticalCasesPerSeed } from '../../ensemble/regime.ts';
import { type Chart, type Figure, type Result, resultCharts, resultCsv, THEORY_METHODS } from '../../index.ts';
import { PrevalenceFilm } from '../stage/films.tsx';
import { Player } from '../stage/player.tsx';
import { type NodeValues, ValueMap } from '../stage/value-map.tsx';
import { commandLine } from '../state/command.ts';
import { useLab } from '../state/context.ts';
import { type Fields, withFields } from '../state/fields.ts';
import type { Tile } from '../ui/figures.tsx';
import { ChoicesMenu, itemsOf } from '../ui/menu.tsx';
import { Pins, pinnedChart } from './pins.tsx';
import { type PartProps, subjectOf, type View } from './view.ts';

/** A larger network is drawn only in its own view, so that here all the work goes into the ensemble. */
const MOST_PLAYED_NODES = 100_000;
const MOST_PLAYED_RECORDS = 400;
const FIRST_CHARTS = ['pinned', 'theory', 'map', 'tree', 'arrivals', 'states', 'prevalence', 'final-size'];

export const epidemicView: View<Result> = {
  title: 'Epidemic',
  question: 'How does it unfold, and how much is chance?',
  task: 'simulate',
  heading: subjectOf,
  job: (scenario, lab) => ({ scenario: withAllPlaces(scenario), options: { theory: itemsOf(lab.theory) } }),
  command({ scenario, options }, result) {
    // The command line refuses a theory that does not apply, where the page only leaves it out.
    const theory = result ? overlaidIn(result) : options.theory && String(options.theory);
    return commandLine('run', scenario, { theory });
  },
  recognise: (stored) =>
    'checksum' in stored && !('nodes' in stored) ? { theory: overlaidIn(stored as Result) } : undefined,
  Controls,
  Lead,
  tiles,
  charts(result, pins) {
    const own = resultCharts(result).filter(
      ({ name }) => name !== 'map-prevalence' && !(result.theory && name === 'prevalence'),
    );
    const prevalence = own.find(({ name }) => name === 'prevalence' || name === 'theory') as Chart;
    const all = pins.length > 0 ? [pinnedChart(prevalence, result, pins), ...own] : own;
    const rank = ({ name }: Chart) => (FIRST_CHARTS.includes(name) ? FIRST_CHARTS.indexOf(name) : FIRST_CHARTS.length);
    return all.sort((a, b) => rank(a) - rank(b));
  },
  csv(result) {
    const tables = ['curves', 'runs', ...(result.travel ? (['arrivals', 'places'] as const) : [])] as const;
    return Object.fromEntries(tables.map((table) => [table, () => resultCsv(result, table)]));
  },
};

/** The map of a file's places plays their curves, which must be few enough to hold. */
function withAllPlaces(scenario: Fields): Fields {
  const records = Number(scenario.until) / Number(scenario.every ?? 1);
  const isWanted = scenario.travel && fieldAt(scenario, 'network.nodes') && records <= MOST_PLAYED_RECORDS;
  return isWanted && !fieldAt(scenario, 'travel.places') ? withFields(scenario, { 'travel.places': 'all' }) : scenario;
}

function overlaidIn({ theory }: Result): string | undefined {
  return theory?.map(({ method }) => method).join();
}

function Controls({ result, isFinal }: PartProps<Result>) {
  return (
    <>
      <ChoicesMenu label="Theory" path="theory" choices={THEORY_METHODS.filter((method) => method !== 'branching')} />
      <Pins result={result} canPin={isFinal} />
    </>
  );
}

function Lead({ result, nodes }: PartProps<Result>) {
  const { lab } = useLab();
  if (nodes === undefined || nodes > MOST_PLAYED_NODES) return null;
  if (!lab.travel) return <Player />;
  if (result?.travel?.places.some(({ position }) => position))
    return <PrevalenceFilm result={result} travel={result.travel} />;
  return result?.travel ? <ValueMap {...arrivalsOf(result.travel)} /> : null;
}

export function arrivalsOf({ places }: NonNullable<Result['travel']>): NodeValues {
  return {
    title: 'Mean arrival time',
    values: places.map(({ arrival }) => arrival?.mean ?? null),
    format: formatNumber,
    stops: ARRIVAL_COLORS,
  };
}

function tiles(result: Result): Tile[] {
  const { summary, r0, travel } = result;
  const { until } = result.scenario;
  const { majorOutbreak, extinction, earlyExtinction } = summary;
  const perSeed = subcriticalCasesPerSeed(result);
  const endemic = endemicLevel(result);
  const major = perSeed === undefined ? summary.major : null;
  const { finalSize, peak, peakTime } = major ?? summary;
  const over = major ? 'Median over the major outbreaks' : 'Median over all runs';
  const chance = ({ probability, low, high }: typeof extinction) => ({
    value: formatPercent(probability),
    detail: `95% CI ${formatNumber(100 * low)}–${formatPercent(high)}`,
  });
  const spread = ({ quantiles }: Figure) => `${formatNumber(100 * quantiles.p5)}–${formatPercent(quantiles.p95)}`;
  const unit = travel ? 'people' : 'nodes';
  const takeOff: Tile[] =
    perSeed === undefined
      ? [
          {
            label: 'Major outbreak',
            ...chance(majorOutbreak),
            meaning: `The share of runs that reach ${formatPercent(majorOutbreak.minimumSize)} of ${unit}`,
          },
          {
            label: 'Dies out early',
            ...chance(earlyExtinction),
            ...(until !== undefined && {
              detail: `${formatPercent(extinction.probability)} by time ${formatNumber(until)}`,
            }),
            meaning:
              'The share of runs that die out with no major outbreak, and the share that have no case at the end',
          },
        ]
      : [
          {
            label: 'Cases for each seed',
            value: formatNumber(perSeed),
            detail: 'no take-off',
            meaning: 'The cases are short chains from the seeds. This is their mean size, the seed included',
          },
        ];
  const size: Tile = endemic
    ? {
        label: endemic.isSettled ? 'Endemic level' : 'Infected at the end',
        value: formatPercent(endemic.mean),
        detail: endemic.isSettled ? `${formatPercent(finalSize.quantiles.p50)} ever infected` : 'still changing',
        meaning: `The mean share of ${unit} infected at the end time, over the runs that still have cases`,
      }
    : {
        label: (hasReinfections(result) ? 'Median ever infected' : 'Median final size') + (major ? ' (major)' : ''),
        value: formatPercent(finalSize.quantiles.p50),
        detail: `90% within ${spread(finalSize)}`,
        meaning: `${over} of the share of ${unit} ever infected`,
      };
  return [
    ...(r0?.value == null
      ? []
      : [{ label: 'R₀', value: formatNumber(r0.value), detail: 'on this network', meaning: r0.definition }]),
    ...takeOff,
    size,
    {
      label: major ? 'Median peak (major)' : 'Median peak',
      value: formatPercent(peak.quantiles.p50),
      detail: `at time ${formatNumber(peakTime.quantiles.p50)}`,
      meaning: `${over} of the greatest share of ${unit} infected at once`,
    },
  ];
}
