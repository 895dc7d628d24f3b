// The load on wards and on intensive care: with no measures, with fewer contacts, and with the vulnerable shielded too.
import { simulate } from 'epilane';
import { BLUE, example, GREEN, INK, quick, RED, saveFigure, seriesChart } from './figure.js';

const scenario = { ...example('hospital'), ...(quick && { network: 'er:n=5000,k=10', runs: 64 }) };
const shielding = { ...scenario.parameters, exposure: 0.4 };
const POLICIES = [
  { label: 'no measures', color: RED, changes: { interventions: undefined } },
  { label: 'distancing', color: BLUE, changes: {} },
  { label: 'and shielding', color: GREEN, changes: { parameters: shielding } },
];
const PEOPLE = 100_000;
const UNITS = [
  { state: 'H', title: 'On the wards', beds: 700 },
  { state: 'U', title: 'In intensive care', beds: 120 },
];

const results = [];
for (const { changes, ...style } of POLICIES) results.push({ style, ...(await simulate({ ...scenario, ...changes })) });

const patients = (shares) => shares.map((share) => share * PEOPLE);
const charts = UNITS.map(({ state, title, beds }) =>
  seriesChart({
    title,
    subtitle: `Means of ${scenario.runs} runs, and bands that hold 90% of them`,
    x: { label: 'Day' },
    y: { label: 'Patients per 100,000 people', zero: true, nice: true },
    aspect: 0.7,
    series: [
      ...results.map(({ style, times, states }) => ({ ...style, x: times, y: patients(states[state].mean) })),
      { label: 'beds', color: INK, kind: 'dashed', width: 1.25, x: [0, scenario.until], y: [beds, beds] },
    ],
    behind: (Plot) =>
      results.map(({ style, times, states }) => {
        const { p5, p95 } = states[state].quantiles;
        return Plot.areaY(times, {
          x: times,
          y1: patients(p5),
          y2: patients(p95),
          fill: style.color,
          fillOpacity: 0.15,
        });
      }),
  }),
);
await saveFigure('hospital', charts);
