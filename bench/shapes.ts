import { existsSync, readFileSync } from 'node:fs';
import { generateNetwork, type ScenarioInput, simulate } from '../src/index.ts';
import { specOf } from './discrete/networks.ts';
import { type Context, defineSuite, type Figure, Unavailable } from './frame/suite.ts';
import { isolated } from './scale.ts';

const RATES = { beta: 0.05, gamma: 0.2 };
const SIR = { model: 'sir', parameters: RATES };
const SEIR = { model: 'seir', parameters: { ...RATES, sigma: 0.5 } };
const PERIODS = { latent: 'gamma:shape=3,mean=2', infectious: 'lognormal:mean=5,sd=2' };

async function secondsOf(scenario: ScenarioInput, threads: number): Promise<number> {
  return (await simulate({ infected: '1%', until: 100, ...scenario }, { backend: 'cpu', threads })).timing
    .simulateSeconds;
}

/** The event loop's own figure would include the waits for a core. */
function mainThreadSeconds(): number {
  const path = `/proc/self/task/${process.pid}/schedstat`;
  if (!existsSync(path)) throw new Unavailable("One thread's processor time can be read only on Linux.");
  return Number.parseInt(readFileSync(path, 'utf8'), 10) / 1e9;
}

/** What a realistic feature adds to the time of a plain model. */
function surcharge(plain: Partial<ScenarioInput>, changes: Partial<ScenarioInput>, atMost: number) {
  return async function* (context: Context): AsyncIterable<Figure> {
    const scenario = {
      ...SIR,
      ...plain,
      network: generateNetwork(specOf('ba', context, 1e5)),
      runs: context.runs ?? 512,
    };
    const before = await secondsOf(scenario, 1);
    const seconds = await secondsOf({ ...scenario, ...changes }, 1);
    const baseSeconds = (before + (await secondsOf(scenario, 1))) / 2;
    const value = seconds / baseSeconds;
    yield {
      label: 'time over the plain model',
      backend: 'cpu',
      value,
      unit: '×',
      target: { atMost },
      details: { seconds, baseSeconds },
    };
  };
}

/** Small outbreaks, as in the rows of `plain-c` with these names. */
function byAlgorithm(nodes: number, model: string, beta: number, infected: number, runs: number) {
  return async function* (context: Context): AsyncIterable<Figure> {
    const network = generateNetwork(specOf('ba', context, nodes));
    const scenario = { network, model, parameters: { ...RATES, beta }, infected, runs: context.runs ?? runs };
    const lanes = await secondsOf(scenario, 1);
    const events = await secondsOf({ ...scenario, algorithm: 'events' }, 1);
    const details = { lanes, events };
    yield { label: 'speed of events over lanes', backend: 'cpu', value: lanes / events, unit: '×', details };
  };
}

export default defineSuite({
  summary: 'on the CPU: few runs on two threads, many runs, small outbreaks, and what realistic models add',
  rows: {
    async *'two-threads'(context) {
      const scenario = {
        ...SIR,
        model: 'sis',
        network: generateNetwork(specOf('ba', context)),
        runs: context.runs ?? 128,
      };
      const oneThread = await secondsOf(scenario, 1);
      const value = (await secondsOf(scenario, 2)) / oneThread;
      yield {
        label: 'time over one thread',
        backend: 'cpu',
        value,
        unit: '×',
        target: { atMost: 0.6 },
        details: { oneThread },
      };
    },
    async *'run-memory'({ runs = 2 ** 21 }) {
      const peakAt = async (count: number) =>
        (await isolated({ spec: 'ba:n=100,m=5', backend: 'cpu', runs: count, steps: 4 })).peakMegabytes;
      const value = (1e6 * ((await peakAt(4 * runs)) - (await peakAt(runs)))) / (3 * runs);
      yield { label: 'peak memory for each further run', backend: 'cpu', value, unit: 'bytes', target: { atMost: 50 } };
    },
    async *'main-thread'(context) {
      const network = generateNetwork(specOf('ba', context, 100));
      for (const algorithm of ['lanes', 'events'] as const) {
        const before = mainThreadSeconds();
        await secondsOf({ ...SIR, network, algorithm, infected: 1, runs: context.runs ?? 2 ** 19 }, 1);
        const value = mainThreadSeconds() - before;
        yield { label: `processor time, by ${algorithm}`, backend: 'cpu', value, unit: 's' };
      }
    },
    'sir-1e6-low': byAlgorithm(1e6, 'sir', 0.006, 1, 16_384),
    'sis-1e6-low': byAlgorithm(1e6, 'sis', 0.007, 100, 1024),
    'sir-1e4-low': byAlgorithm(1e4, 'sir', 0.012, 1, 65_536),
    periods: surcharge(SEIR, { parameters: { beta: RATES.beta }, periods: PERIODS }, 1.5),
    among: surcharge(SIR, { interventions: [{ factor: 0.5, among: 'degree>20' }] }, 2),
    immunize: surcharge(SIR, { immunize: 'uniform:0.3' }, 1.3),
  },
});
