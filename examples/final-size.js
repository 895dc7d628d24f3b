// The final size of SIR against R0: runs on a dense network, the final-size equation, and some diseases.
import { sweep, theory } from 'epilane';
import { BLUE, example, INK, percentAxis, quick, RED, saveFigure, seriesChart } from './figure.js';

// The span of the estimates in Table 1 of Theoretical Biology and Medical Modelling 6:11 (2009), less one
// study of measles that goes up to 45.
const DISEASES = [
  { name: 'Influenza', low: 1.3, high: 3.77 },
  { name: 'Ebola', low: 1.34, high: 3.07 },
  { name: 'SARS', low: 1.43, high: 3.7 },
  { name: 'Measles', low: 5, high: 18 },
  { name: 'Chickenpox', low: 7, high: 12 },
  { name: 'Whooping cough', low: 10, high: 18 },
];
const [LEAST, MOST] = [0.5, 20];
const spaced = (count) => Array.from({ length: count }, (_, at) => LEAST * (MOST / LEAST) ** (at / (count - 1)));

const { network, rule, until, ...disease } = { ...example('well-mixed-sir'), infected: '0.4%', runs: 32 };
const { gamma } = disease.parameters;

const simulated = spaced(quick ? 7 : 25);
const vary = { name: 'beta', values: simulated.map((r0) => r0 * gamma) };
const { points } = await sweep({ ...disease, network, rule }, { vary });

const solved = spaced(97);
const sizes = [];
for (const r0 of solved) {
  const { model, time, infected } = disease;
  const { summary } = await theory(
    { model, time, infected, r0, parameters: { gamma }, until },
    { method: 'well-mixed' },
  );
  sizes.push(summary.finalSize);
}

const row = (_, at) => 0.25 - 0.1 * (at % 3);
await saveFigure('final-size', [
  seriesChart({
    title: 'Final size against R0',
    subtitle: `SIR on ${network}, ${disease.infected} infected at first, ${disease.runs} runs a point`,
    x: { label: 'R0 = beta / gamma', type: 'log', ticks: [0.5, 1, 2, 3, 5, 10, 20], tickFormat: String },
    y: percentAxis('Ever infected'),
    series: [
      { label: 'final-size equation', color: INK, width: 1.25, x: solved, y: sizes },
      { label: 'mean of the runs', color: BLUE, kind: 'dot', x: simulated, y: points.map(({ mean }) => mean) },
      { label: 'estimates of R0, at no particular height', color: RED, x: [], y: [] },
    ],
    behind: (Plot) => [
      Plot.ruleX([1], { strokeOpacity: 0.4, strokeDasharray: '2,3' }),
      Plot.ruleY(DISEASES, { y: row, x1: 'low', x2: 'high', stroke: RED, strokeWidth: 4 }),
      Plot.text(DISEASES, { y: row, x: ({ low, high }) => Math.sqrt(low * high), text: 'name', dy: -11 }),
    ],
  }),
]);
