import { Purpose, Random } from '../src/base/random.ts';
import { generateNetwork, type Network, packNetwork } from '../src/network/public.ts';
import { LARGE_RUNS, type Measurement, measure, measureOnce, workOf } from './discrete/measure.ts';
import { edgePairs, specOf } from './discrete/networks.ts';
import { type BackendName, type Context, defineSuite, type Figure } from './frame/suite.ts';

function ratio(label: string, backend: BackendName, atMost: number, own: Measurement, base: Measurement): Figure {
  const details = { ...own.details, baseSecondsPerRun: base.secondsPerRun };
  return { label, backend, value: own.secondsPerRun / base.secondsPerRun, unit: '×', target: { atMost }, details };
}

/** The target table's SIS, and its network. */
function endemic(spec: string, context: Context) {
  const network = generateNetwork(spec);
  const work = (backend: BackendName) => workOf(network, context, { runs: LARGE_RUNS[backend] });
  return { network, work, on: (backend: BackendName) => measureOnce(spec, network, work(backend), backend) };
}

/** Weights are uniform from 0 to 2, so the epidemic is much as without them. */
function withWeights(network: Network): Network {
  const pairs = edgePairs(network);
  const random = new Random(1, Purpose.network);
  return packNetwork({
    nodeCount: network.nodeCount,
    sources: pairs.filter((_, at) => at % 2 === 0),
    targets: pairs.filter((_, at) => at % 2 === 1),
    weights: Float64Array.from({ length: network.edgeCount }, () => 2 * random.uniform()),
  });
}

export default defineSuite({
  summary: 'what activity, hubs and weights cost; after `targets`, it reuses that SIS',
  rows: {
    async *activity(context) {
      const { network, work, on } = endemic(specOf('er', context), context);
      for (const backend of context.backends) {
        // R0 is about 0.5.
        const quiet = await measure(network, { ...work(backend), model: 'sir', beta: 0.01, infected: 1 }, backend);
        yield ratio('one-seed SIR over endemic SIS', backend, 0.05, quiet, await on(backend));
      }
    },

    async *hubs(context) {
      const [ba, er] = [endemic(specOf('ba', context), context), endemic(specOf('er', context), context)];
      for (const backend of context.backends)
        yield ratio('ba over er', backend, 1.5, await ba.on(backend), await er.on(backend));
    },

    async *weights(context) {
      const plain = generateNetwork(specOf('ba', context, 1e5));
      const weighted = withWeights(plain);
      for (const backend of context.backends) {
        const work = workOf(plain, context, { runs: backend === 'cpu' ? 1024 : 128, steps: 40 });
        const base = await measure(plain, work, backend);
        yield ratio('weighted over unweighted', backend, 5, await measure(weighted, work, backend), base);
      }
    },
  },
});
