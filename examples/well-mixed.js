// Four models on a dense network, against the equations of a well-mixed population.
import { simulate } from 'epilane';
import { BLUE, example, GREEN, INK, percentAxis, quick, RED, saveFigure, seriesChart } from './figure.js';

const COLORS = { S: BLUE, I: RED, R: GREEN };

const charts = [];
for (const model of ['si', 'sis', 'sir', 'sirs']) {
  const scenario = { ...example(`well-mixed-${model}`), ...(quick && { runs: 8 }) };
  const { times, states, runs, theory } = await simulate(scenario, { theory: ['well-mixed'] });
  const rates = Object.entries(scenario.parameters).map((pair) => pair.join(' '));
  const names = Object.keys(states);
  const simulated = names.map((name) => ({
    label: name,
    color: COLORS[name],
    width: 4,
    x: times,
    y: states[name].mean,
  }));
  const solved = names.map((name) => ({
    color: INK,
    kind: 'dashed',
    width: 1.25,
    x: times,
    y: theory[0].states[name].mean,
  }));
  charts.push(
    seriesChart({
      title: `${model.toUpperCase()} on ${scenario.network}`,
      subtitle: `Mean of ${runs} runs; ${rates.join(', ')}`,
      x: { label: 'Time' },
      y: percentAxis('Share of nodes'),
      series: [...simulated, ...solved],
      legend: [...simulated, { label: 'well-mixed equations', color: INK, kind: 'dashed' }],
    }),
  );
}
await saveFigure('well-mixed', charts, { columns: 2 });
