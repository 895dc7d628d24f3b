import { platform } from '#platform';
import { generateNetwork, openBackend, type ScenarioInput, simulate } from '../src/index.ts';
import { fingerprint } from '../src/network/fingerprint.ts';
import { Kernel } from '../src/runtime/webgpu/kernel.ts';
import { specOf } from './discrete/networks.ts';
import { type Context, defineSuite, type Figure } from './frame/suite.ts';

const busySeconds = () => (platform.busyMilliseconds?.() ?? 0) / 1000;

/** Runs `work` with every dispatch emptied, and gives the threads that each would have had. */
async function withoutDispatches(work: () => Promise<unknown>): Promise<number[]> {
  const { dispatch } = Kernel.prototype;
  const sizes: number[] = [];
  Kernel.prototype.dispatch = function (pass, group, threads) {
    if (threads > 0) sizes.push(threads);
    dispatch.call(this, pass, group, 0);
  };
  await work().finally(() => Object.assign(Kernel.prototype, { dispatch }));
  return sizes;
}

/** A GPU is driven as a card is, and does no work. CPU threads take one step, while the main thread is idle. */
async function* mainThread(changes: Partial<ScenarioInput>, atMost: number, context: Context): AsyncIterable<Figure> {
  const network = generateNetwork(specOf('ba', context));
  // Done once for a network, like loading it.
  fingerprint(network);
  const { runs = 1024, steps = 1 } = context;
  const parameters = { beta: 0.05, gamma: 0.2 };
  const scenario = { network, model: 'sis', parameters, infected: '1%', runs, until: steps, ...changes };
  for (const name of context.backends) {
    const backend = await openBackend({ backend: name });
    if (backend.name === 'webgpu') Object.assign(backend.gpu, { software: false });
    const before = busySeconds();
    const threads = await withoutDispatches(() => simulate(scenario, { backend }));
    const value = busySeconds() - before;
    backend.close();
    yield {
      label: 'the main thread is busy for',
      backend: name,
      value,
      unit: 's',
      target: { atMost },
      details: { runs, ...(threads.length > 0 && { threadsOfLastDispatches: threads.slice(-3).join(', ') }) },
    };
  }
}

export default defineSuite({
  summary: 'what the host spends on starting 1,024 runs on a million nodes',
  rows: {
    seeds: (context) => mainThread({}, 0.2, context),
    immunized: (context) => mainThread({ immunize: 'uniform:0.1' }, 0.5, context),
  },
});
