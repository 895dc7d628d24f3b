// SIS on a small world and on a scale-free network of the same mean degree: prevalence, then the threshold by size.
import { sweep, threshold } from 'epilane';
import { BLUE, example, percentAxis, quick, RED, saveFigure, seriesChart, withParameter } from './figure.js';

const SIZES = quick ? [125, 1000] : [125, 250, 500, 1000, 2000];
const FAMILIES = [
  { label: 'small world', color: BLUE, scenario: example('endemic-small-world') },
  { label: 'scale-free', color: RED, scenario: example('endemic-scale-free') },
];

const [prevalences, thresholds, intervals] = [[], [], []];
for (const { label, color, scenario } of FAMILIES) {
  const { model, parameters, network } = scenario;
  const ofSize = (n) => ({ model, parameters: { gamma: parameters.gamma }, network: withParameter(network, 'n', n) });

  const vary = `beta=0.01:0.13:${quick ? 4 : 13}`;
  const { points } = await sweep({ model, parameters, network, runs: 128 }, { vary });
  const curve = { color, x: points.map(({ values }) => values[0]), y: points.map(({ mean }) => mean) };
  prevalences.push({ ...curve, label: network }, { ...curve, kind: 'dot' });

  const found = [];
  for (const n of SIZES) {
    const result = await threshold(ofSize(n), { precision: 0.05, effort: quick ? 0.03 : 0.2 });
    for (const warning of result.warnings) console.error(`${label}, ${n} nodes: ${warning}`);
    found.push({ n, color, ...result.threshold });
  }
  const trend = { color, x: SIZES, y: found.map(({ estimate }) => estimate) };
  thresholds.push({ ...trend, label }, { ...trend, kind: 'dot' });
  intervals.push(...found);
}

await saveFigure('vanishing-threshold', [
  seriesChart({
    title: 'Prevalence against beta',
    subtitle: `Quasi-stationary SIS with gamma ${FAMILIES[0].scenario.parameters.gamma}`,
    x: { label: 'beta', zero: true, ticks: 7 },
    y: percentAxis('Endemic prevalence'),
    aspect: 0.7,
    series: prevalences,
  }),
  seriesChart({
    title: 'The threshold as the network grows',
    subtitle: 'The peak of the susceptibility, with its 95% interval',
    x: { label: 'Nodes', type: 'log', ticks: SIZES, tickFormat: String, inset: 12 },
    y: { label: 'Threshold of beta', zero: true, nice: true },
    aspect: 0.7,
    series: thresholds,
    behind: (Plot) => Plot.ruleX(intervals, { x: 'n', y1: 'low', y2: 'high', stroke: 'color' }),
  }),
]);
