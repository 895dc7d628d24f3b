import { generateNetwork, type ScenarioInput, simulate } from '../src/index.ts';
import { checkAgreement, compileBaseline } from './c/program.ts';
import source from './c/static-network.c?raw';
import { specOf } from './discrete/networks.ts';
import { type Context, defineSuite, type Figure, timed } from './frame/suite.ts';

/** `exact` is SIR in continuous time, to its end. `cRuns` take C about a second. */
type Row = [
  nodes: number,
  job: 'sis' | 'sir' | 'exact',
  beta: number,
  seeds: number,
  runs: number,
  cRuns: number,
  target: number,
];

const GAMMA = 0.2;
const STEPS = 100;

const ROWS: Record<string, Row> = {
  'sis-1e6': [1e6, 'sis', 0.05, 10_000, 256, 3, 25],
  'sir-1e6': [1e6, 'sir', 0.05, 10_000, 256, 8, 6],
  'exact-1e6': [1e6, 'exact', 0.05, 10_000, 16, 4, 2],
  'sis-1e6-one-run': [1e6, 'sis', 0.05, 10_000, 1, 3, 1],
  'sir-1e6-few-runs': [1e6, 'sir', 0.05, 10_000, 8, 8, 1],
  'sir-1e6-one-seed': [1e6, 'sir', 0.05, 1, 256, 32, 3],
  'sir-1e6-low': [1e6, 'sir', 0.006, 1, 16_384, 2 ** 20, 0.25],
  'sis-1e6-low': [1e6, 'sis', 0.007, 100, 1024, 512, 1],
  'exact-1e6-low': [1e6, 'exact', 0.006, 1, 16_384, 2 ** 20, 0.25],
  'sis-1e4': [1e4, 'sis', 0.05, 100, 4096, 128, 16],
  'sir-1e4': [1e4, 'sir', 0.05, 1, 8192, 2048, 2],
  'exact-1e4': [1e4, 'exact', 0.05, 1, 2048, 2048, 1],
  'sir-1e4-low': [1e4, 'sir', 0.012, 1, 65_536, 2 ** 19, 0.25],
  'sir-1e3': [1e3, 'sir', 0.05, 1, 131_072, 16_384, 2],
  'exact-1e3': [1e3, 'exact', 0.05, 1, 32_768, 16_384, 1],
  'sir-1e2': [1e2, 'sir', 0.05, 1, 524_288, 2 ** 18, 1],
};

/** Many runs that each reach much of the network from many seeds: the jobs for which lanes are the quicker. */
const BY_LANES = ['sis-1e6', 'sir-1e6', 'sis-1e4'];

async function* measureRow(name: string, context: Context) {
  const [nodes, job, beta, seeds, usualRuns, cRuns, target] = ROWS[name];
  const algorithm = BY_LANES.includes(name) ? 'lanes' : 'events';
  if (!context.backends.includes('cpu')) return;
  const network = generateNetwork(specOf('ba', context, nodes));
  const { nodeCount, offsets, neighbours } = network;
  const { runs = usualRuns, steps = STEPS } = context;
  const infected = Math.min(seeds, nodeCount);
  const runC = await compileBaseline(source, [Uint32Array.of(nodeCount), offsets, neighbours], context.scratch);
  const turnOfC = () => runC(job, beta, GAMMA, infected, cRuns, steps);
  const c = await turnOfC();

  const scenario: ScenarioInput = {
    network,
    parameters: { beta, gamma: GAMMA },
    infected,
    runs,
    ...(job === 'exact' ? { model: 'sir', time: 'continuous' } : { model: job, until: steps, algorithm }),
  };
  const { value: result, seconds } = await timed(() => simulate(scenario, { backend: 'cpu', threads: 1 }));
  const { mean, sd } = result.states.I;
  const share = job === 'sis' ? { mean: mean[steps], sd: sd[steps] } : result.summary.finalSize;
  checkAgreement({ runs, mean: share.mean * nodeCount, sd: share.sd * nodeCount }, { ...c, runs: cRuns });
  const secondsPerRun = result.timing.simulateSeconds / runs;
  // A machine's speed drifts, so C has a turn on either side.
  const cSecondsPerRun = (c.seconds + (await turnOfC()).seconds) / (2 * cRuns);
  yield {
    label: 'speed over C',
    backend: 'cpu',
    value: cSecondsPerRun / secondsPerRun,
    unit: '×',
    target: { atLeast: target },
    details: { algorithm, runs, secondsPerRun, cSecondsPerRun, seconds },
  } satisfies Figure;
}

export default defineSuite({
  summary: 'one CPU thread against a plain C program, on jobs of every shape',
  rows: Object.fromEntries(Object.keys(ROWS).map((name) => [name, (context: Context) => measureRow(name, context)])),
});
