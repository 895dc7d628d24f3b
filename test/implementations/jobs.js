// Small jobs that between them dispatch every kernel. Each gives what must be equal on every backend.
const sir = { model: 'sir', parameters: { beta: 0.08, gamma: 0.2 } };
const sis = { ...sir, model: 'sis', until: 12 };
const periods = { latent: 'gamma:shape=3,mean=2', infectious: 'lognormal:mean=5,sd=2' };
const seir = { model: 'seir', parameters: { beta: 0.08 }, periods };
const trigger = { factor: 0.3, onAt: '5%', offBelow: '2%' };

/** A ring with chords and two hubs, whose rows are too long for one thread. */
function hubNetwork(nodeCount, weighted) {
  const edges = [];
  for (let node = 2; node < nodeCount; node++) {
    edges.push([node, 2 + ((node + 1) % (nodeCount - 2))], [node, 2 + ((7 * node) % (nodeCount - 2))]);
    if (node % 5 > 0) edges.push([node % 2, node]);
  }
  const distinct = edges.filter(([source, target]) => source !== target);
  return {
    nodeCount,
    sources: distinct.map(([source]) => source),
    targets: distinct.map(([, target]) => target),
    ...(weighted && { weights: distinct.map((_, edge) => 0.25 + (edge % 7) / 4) }),
  };
}

const discrete = { network: hubNetwork(900), infected: 4, runs: 200, seed: 7 };
const continuous = { ...discrete, time: 'continuous', runs: 48 };
const weighted = { network: hubNetwork(900, true) };
const tallies = { nodeResults: true, groupBy: ['degree'] };

const SCENARIOS = {
  'discrete SIS': { ...discrete, ...sis, infected: '10%', immunize: 'uniform:0.2' },
  'discrete SIR, by node and group': { ...discrete, ...sir, ...tallies, infected: 1 },
  'discrete SEIR with periods and a trigger': { ...discrete, ...seir, interventions: [trigger], until: 25 },
  'discrete SIS with weights': { ...discrete, ...sis, ...weighted },
  'discrete SIS, proportional': { ...discrete, ...sis, rule: 'proportional', parameters: { beta: 0.6, gamma: 0.2 } },
  'discrete SIS around a very large hub': { ...discrete, ...sis, network: 'star:n=9000', infected: 30, until: 4 },
  'continuous SIR': { ...continuous, ...sir },
  'continuous SEIR with periods and weights': { ...continuous, ...seir, ...weighted, ...tallies },
  'continuous SIS with a trigger': { ...continuous, ...sis, interventions: [trigger], until: 6 },
  'discrete SIS by events, with a timed trigger': {
    ...discrete,
    ...sis,
    runs: 48,
    interventions: [{ factor: 0.3, onAt: '5%', for: 2 }],
  },
  'temporal SIR': { ...continuous, ...sir, network: 'activity:n=60', repeat: true, start: 'random', until: 30 },
  'q-voter': { network: 'ring:n=30,k=4', model: 'q-voter', infected: 12, until: 5, runs: 48 },
  travel: {
    network: 'ba:n=40,m=2',
    model: 'sir',
    parameters: { beta: 0.5, gamma: 0.2 },
    infectedNodes: ['39'],
    travel: { travellers: 100 },
    interventions: [{ factor: 0.3, onAt: 200, offBelow: 50 }],
    runs: 24,
    until: 25,
  },
};

const outbreaks = { network: 'regular:n=200,k=4', model: 'sir', time: 'continuous' };

export const JOBS = {
  ...Object.fromEntries(
    Object.entries(SCENARIOS).map(([name, scenario]) => [
      name,
      async ({ simulate }, backend) => {
        const { checksum, nodes, groups } = await simulate(scenario, { backend });
        return { checksum, nodes, groups };
      },
    ]),
  ),
  'threshold by percolation': async ({ threshold }, backend) =>
    (await threshold({ ...outbreaks, parameters: { gamma: 1 } }, { backend, effort: 0.0005 })).sweep,
  'particle filter': async ({ fit }, backend) => {
    const data = { times: [1, 2, 3], counts: [2, 3, 5] };
    return (
      await fit(
        { ...sir, network: 'complete:n=20', infected: 2 },
        { backend, data, prior: { beta: '0.01:0.2' }, samples: 64 },
      )
    ).posterior;
  },
  influence: async ({ influence }, backend) =>
    (await influence({ ...outbreaks, parameters: { beta: 0.5, gamma: 1 }, runs: 8 }, { backend })).nodes,
};

/** Runs the jobs on WebGPU and on the CPU, and yields a line for each. A job with no match has a `fault`. */
export async function* compareBackends(epilane, { asHardware, pattern = '' }) {
  const backend = await epilane.openBackend({ backend: 'webgpu' });
  // The kernels and batch sizes that a graphics card would get, on whatever adapter this is.
  if (asHardware) Object.assign(backend.gpu, { software: false, slowShifts: false });
  yield { text: `On ${backend.adapter}${asHardware ? ', as hardware' : ''}` };
  for (const [name, job] of Object.entries(JOBS).filter(([name]) => name.match(pattern))) {
    const started = performance.now();
    const fault = await job(epilane, backend).then(
      async (found) => JSON.stringify(found) !== JSON.stringify(await job(epilane, 'cpu')) && 'differs from the CPU',
      (error) => error.message,
    );
    yield { text: `${name}: ${fault || 'ok'}, ${((performance.now() - started) / 1000).toFixed(1)} s`, fault };
  }
  backend.close();
}
