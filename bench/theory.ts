import { lowerModel } from '../src/model/lower.ts';
import { loadModel } from '../src/model/presets.ts';
import { generateNetwork } from '../src/network/public.ts';
import { type TheoryMethod, theory } from '../src/theory/public.ts';
import { reproductionNumber } from '../src/theory/reproduction.ts';
import { specOf } from './discrete/networks.ts';
import { type Context, defineSuite, timed } from './frame/suite.ts';

const parameters = { beta: 0.05, gamma: 0.2 };

function solving(method: TheoryMethod, model: string) {
  return async function* (context: Context) {
    const network = generateNetwork(specOf('ba', context));
    for (const time of ['discrete', 'continuous'] as const) {
      const scenario = { network, model, time, parameters, infected: '1%', until: context.steps ?? 100 };
      const { value, seconds } = await timed(() => theory(scenario, { method }));
      const details = { nodes: network.nodeCount, peak: value.summary.peak ?? 0 };
      yield { label: `${method} ${model}, ${time} time`, value: seconds, unit: 's', details };
    }
  };
}

async function* r0(context: Context) {
  const network = generateNetwork(specOf('ba', context));
  const dynamics = lowerModel(await loadModel('sir'), { parameters });
  const { seconds } = await timed(() => reproductionNumber(dynamics, network));
  yield { label: 'time to find R0', value: seconds, unit: 's', details: { nodes: network.nodeCount } };
}

export default defineSuite({
  summary: 'R0, and the theories with an equation for each node or edge, on a million nodes',
  rows: {
    r0,
    'individual-sir': solving('individual-based', 'sir'),
    'pair-sir': solving('pair-based', 'sir'),
    'pair-sis': solving('pair-based', 'sis'),
  },
});
