// SIRS with fixed periods on small worlds: single runs, and how far the nodes' cycles are in phase.
import { simulate } from 'epilane';
import { BLUE, example, INK, percentAxis, quick, RED, saveFigure, seriesChart, withParameter } from './figure.js';

const scenario = { ...example('oscillations'), runs: 1 };
const cycle = Object.values(scenario.periods).reduce((sum, period) => sum + Number(period.replace('fixed:', '')), 0);
const SHOWN = [0.01, 0.2, 0.9];
const REWIRINGS = quick ? SHOWN : [0.01, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7, 0.9];

/**
 * The length of the mean of exp(iφ) over the nodes that are infectious or immune, where φ is 2π × a node's age of
 * infection / the cycle. The periods are fixed, so the nodes of age a are the new cases of a steps ago.
 */
function orderParameter(incidence, time) {
  let [x, y, total] = [0, 0, 0];
  for (let age = 0; age < cycle; age++) {
    const [share, phase] = [incidence[time - age], (2 * Math.PI * age) / cycle];
    [x, y, total] = [x + share * Math.cos(phase), y + share * Math.sin(phase), total + share];
  }
  return Math.hypot(x, y) / total;
}

const [charts, orders] = [[], []];
for (const rewiring of REWIRINGS) {
  const network = withParameter(scenario.network, 'p', rewiring);
  const { times, prevalence, incidence } = await simulate({ ...scenario, network });
  const settled = times.slice(scenario.until / 2);
  orders.push(settled.reduce((sum, time) => sum + orderParameter(incidence.mean, time), 0) / settled.length);
  if (!SHOWN.includes(rewiring)) continue;
  charts.push(
    seriesChart({
      title: `One run, rewiring ${rewiring}`,
      subtitle: `SIRS on ${network}`,
      x: { label: 'Step' },
      y: { ...percentAxis('Infectious'), domain: [0, 0.7] },
      series: [{ color: RED, width: 1.25, x: times, y: prevalence.mean }],
    }),
  );
}

charts.push(
  seriesChart({
    title: 'Phase order parameter',
    subtitle: `One run a point; the mean from step ${scenario.until / 2} to ${scenario.until}`,
    x: { label: 'Rewiring probability', domain: [0, 1] },
    y: { label: 'Order: 0 is scattered, 1 in step', zero: true, nice: true },
    series: [
      { color: INK, width: 1, x: REWIRINGS, y: orders },
      { color: BLUE, kind: 'dot', x: REWIRINGS, y: orders },
    ],
  }),
);
await saveFigure('oscillations', charts, { columns: 2 });
