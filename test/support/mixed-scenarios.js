// Small scenarios that mix the features at random, for the faults that lie between features.
import { packNetwork } from '../../src/index.ts';

const NODES = 10;
const PERIODS = ['fixed:2', 'gamma:shape=2,mean=3', 'weibull:shape=2,scale=2'];
const STAYS = [
  ['e', 'sigma', 'latent'],
  ['i[rs]', 'gamma', 'infectious'],
  ['rs', 'delta', 'immune'],
];

/** A scenario, and its network in the terms of `plainRun`. */
export function mixedScenario(random) {
  const oneOf = (...choices) => choices[Math.floor(random() * choices.length)];
  const maybe = (chance, fields) => (random() < chance ? fields : {});
  const model = oneOf('si', 'sis', 'sir', 'sir', 'sird', 'sirs', 'seir', 'seis', 'seirs');
  const rule = oneOf('independent', 'independent', 'independent', 'any', 'proportional');
  const byEdge = rule === 'independent';
  const { graph, network } = mixedNetwork(oneOf, rule !== 'any' && oneOf(true, false));

  const parameters = { beta: oneOf(0.2, 0.4), ...(model === 'sird' && { mu: 0.15 }) };
  const periods = {};
  for (const [pattern, rate, period] of STAYS) {
    if (!model.match(pattern)) continue;
    if (random() < 0.35) periods[period] = oneOf(...PERIODS);
    else parameters[rate] = oneOf(0.2, 0.45);
  }
  const timing = () => ({
    ...maybe(0.4, { from: oneOf(1, 3) }),
    ...maybe(0.3, { until: oneOf(4, 6) }),
    ...maybe(0.4, { onAt: oneOf(3, 4), ...maybe(0.5, { offBelow: oneOf(2, 3) }) }),
  });
  const distancing = () => ({
    factor: oneOf(0, 0.3, 1.4),
    ...maybe(byEdge ? 0.4 : 0, { among: 'room=a' }),
    ...timing(),
  });
  const campaign = { vaccinate: 0.2, ...maybe(0.4, { among: 'room=b' }), ...timing() };
  const interventions = [distancing(), distancing(), campaign].filter(() => random() < 0.35);
  const immunization = maybe(0.4, { immunize: oneOf('uniform:0.3', 'targeted:0.2', 'among:room=a') });
  const hasVaccine = immunization.immunize || interventions.includes(campaign);
  const scenario = {
    ...{ network, model, rule, parameters, periods, time: oneOf('discrete', 'continuous'), until: 8 },
    ...oneOf({ infected: 1 }, { infected: 2 }, { infectedNodes: [0, 4] }),
    ...maybe(model.includes('r') ? 0.3 : 0, { initial: { R: 2 } }),
    ...maybe(byEdge ? 0.3 : 0, { susceptibility: 'factor' }),
    ...maybe(byEdge ? 0.3 : 0, { infectiousness: 'factor' }),
    ...maybe(parameters.gamma ? 0.3 : 0, { recovery: 'factor' }),
    ...immunization,
    ...maybe(hasVaccine ? 0.7 : 0, { vaccine: { efficacy: 0.6, leaky: oneOf(true, false) } }),
    ...(interventions.length > 0 && { interventions }),
  };
  return { scenario, graph };
}

function mixedNetwork(oneOf, weighted) {
  const nodes = Array.from({ length: NODES }, (_, node) => node);
  const directed = oneOf(false, false, true);
  const edges = nodes
    .flatMap((source) => nodes.map((target) => [source, target, weighted ? oneOf(0.5, 1, 2.5) : 1]))
    .filter(([source, target]) => (directed ? source !== target : source < target) && oneOf(true, false, false));
  const arcs = directed ? edges : [...edges, ...edges.map(([source, target, weight]) => [target, source, weight])];
  const room = nodes.map((node) => (node % 3 === 1 ? 'a' : 'b'));
  const factor = nodes.map(() => oneOf(0.25, 1, 1.5));
  const [sources, targets, weights] = [0, 1, 2].map((column) => edges.map((edge) => edge[column]));
  const packed = packNetwork({ sources, targets, directed, nodeCount: NODES, ...(weighted && { weights }) });
  return {
    graph: { arcs, room, factor },
    network: { ...packed, attributes: new Map(Object.entries({ room, factor })) },
  };
}
