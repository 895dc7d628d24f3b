// SIR against bond percolation, which this script does by itself, with no epidemic and no time.
import { createHash } from 'node:crypto';
import { generateNetwork, simulate } from 'epilane';
import { BLUE, example, INK, percentAxis, quick, saveFigure, seriesChart } from './figure.js';

const scenario = { ...example('percolation'), ...(quick && { network: 'lattice:side=24' }) };
const network = generateNetwork(scenario.network);
const steps = Number(scenario.periods.infectious.replace('fixed:', ''));
const SAMPLES = 100;

/** The mean share of the nodes in the cluster of a random node, when each edge is kept with this probability. */
function clusterShare({ nodeCount, offsets, neighbours }, probability, sample) {
  const bytes = createHash('shake128', { outputLength: 2 * neighbours.length })
    .update(`sample ${sample}`)
    .digest();
  const parents = Int32Array.from({ length: nodeCount }, (_, node) => node);
  const rootOf = (start) => {
    let node = start;
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  };
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      const isKept = node < neighbours[arc] && bytes.readUInt16LE(2 * arc) < probability * 2 ** 16;
      if (isKept) parents[rootOf(node)] = rootOf(neighbours[arc]);
    }
  }
  const sizes = new Uint32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) sizes[rootOf(node)]++;
  return sizes.reduce((sum, size) => sum + size ** 2, 0) / nodeCount ** 2;
}

const spaced = (count) => Array.from({ length: count }, (_, at) => 0.3 + (0.4 * at) / (count - 1));

const kept = spaced(quick ? 5 : 41);
const shares = kept.map((probability) => {
  let sum = 0;
  for (let sample = 0; sample < SAMPLES; sample++) sum += clusterShare(network, probability, sample);
  return sum / SAMPLES;
});

const transmissibilities = spaced(quick ? 5 : 17);
const sizes = [];
for (const transmissibility of transmissibilities) {
  const beta = 1 - (1 - transmissibility) ** (1 / steps);
  sizes.push((await simulate({ ...scenario, parameters: { beta } })).summary.finalSize.mean);
}

await saveFigure('percolation', [
  seriesChart({
    title: 'SIR as bond percolation',
    subtitle: `${scenario.network}; one seed, infectious for ${steps} steps; ${scenario.runs} runs a point`,
    x: { label: 'Transmissibility, or the probability of keeping an edge', inset: 8 },
    y: percentAxis('Share of nodes'),
    series: [
      { label: "percolation: a random node's cluster", color: INK, width: 1.25, x: kept, y: shares },
      { label: 'SIR: mean final size', color: BLUE, kind: 'dot', x: transmissibilities, y: sizes },
    ],
    behind: (Plot) => Plot.ruleX([0.5], { strokeOpacity: 0.4, strokeDasharray: '2,3' }),
  }),
]);
