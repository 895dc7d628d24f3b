// SIS on a ring, and SIR on the ring's time-expanded network, which has a copy of each node for each step.
import { generateNetwork, packNetwork, replay, simulate } from 'epilane';
import { BLUE, example, INK, quick, RED, saveFigure, seriesChart } from './figure.js';

const sis = { ...example('time-expanded'), ...(quick && { runs: 1024 }) };
const { nodeCount, offsets, neighbours } = generateNetwork(sis.network);

// Node v at step t is node t × nodeCount + v, and points to its neighbours at step t + 1.
const [sources, targets] = [[], []];
for (let step = 0; step < sis.until; step++) {
  for (let node = 0; node < nodeCount; node++) {
    for (const neighbour of neighbours.subarray(offsets[node], offsets[node + 1])) {
      sources.push(step * nodeCount + node);
      targets.push((step + 1) * nodeCount + neighbour);
    }
  }
}
const expanded = packNetwork({ sources, targets, directed: true });
const sir = { ...sis, model: 'sir', network: expanded };

const [onRing, onExpanded] = [await simulate(sis), await simulate(sir)];
const cases = ({ times, prevalence, network }) => ({
  x: times,
  y: prevalence.mean.map((share) => share * network.nodes),
});

// The first run that lasts to the end.
const run = onExpanded.perRun.extinctionTime.indexOf(null);
const { nodes, infectors, states, infected } = await replay(sir, { run });
const place = (node) => [node % nodeCount, Math.floor(node / nodeCount)];
const infections = [...nodes].flatMap((node, move) =>
  infected[states[move]] ? [[...place(infectors[move]), ...place(node)]] : [],
);

await saveFigure('time-expanded', [
  seriesChart({
    title: 'One SIR outbreak on the expanded ring',
    subtitle: 'Each row holds the cases of one step of SIS',
    x: { label: 'Node of the ring', nice: true },
    y: { label: 'Step', reverse: true, grid: false },
    aspect: 0.74,
    series: [],
    behind: (Plot) => Plot.link(infections, { x1: '0', y1: '1', x2: '2', y2: '3', stroke: RED, strokeWidth: 2 }),
  }),
  seriesChart({
    title: 'The two have the same law',
    subtitle: `Means of ${sis.runs} runs; beta ${sis.parameters.beta}, gamma ${sis.parameters.gamma}`,
    x: { label: 'Step' },
    y: { label: 'Cases', zero: true, nice: true },
    aspect: 0.7,
    series: [
      { label: 'SIS on the ring', color: INK, width: 1.25, ...cases(onRing) },
      { label: 'SIR on the expanded ring', color: BLUE, kind: 'dot', ...cases(onExpanded) },
    ],
  }),
]);
