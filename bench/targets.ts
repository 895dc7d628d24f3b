import { loadNetwork } from '../src/network/public.ts';
import { checkAgreement, checkpointsOf } from './discrete/agreement.ts';
import { findPython, startGraphTool } from './discrete/graph-tool.ts';
import { LARGE_RUNS, measureOnce, type Work, workOf } from './discrete/measure.ts';
import { type Family, specOf } from './discrete/networks.ts';
import { type BackendName, type Context, defineSuite, type Figure, timed } from './frame/suite.ts';

interface Row {
  source(context: Context): string;
  readonly work?: Partial<Work>;
  readonly runs: Record<BackendName, number>;
  readonly speedUp: Record<BackendName, number>;
}

/** graph-tool runs for at least this long before and after each of Epilane's turns, and at least once. */
const PEER_TURN_SECONDS = 1.5;

function race({ source, work: choices, runs, speedUp }: Row) {
  return async function* (context: Context): AsyncIterable<Figure> {
    const [name, python] = [source(context), findPython()];
    const { value: loaded, seconds: loadSeconds } = await timed(() => loadNetwork(name));
    const { network } = loaded;
    const peer = await startGraphTool(python, network, context.scratch);
    try {
      const work = workOf(network, context, choices);
      const checkpoints = checkpointsOf(work.steps);
      const peerRuns: Awaited<ReturnType<typeof peer.run>>[] = [];
      const peerTurn = async () => {
        const end = performance.now() + 1000 * PEER_TURN_SECONDS;
        const first = peerRuns.length;
        do peerRuns.push(await peer.run(work, checkpoints));
        while (performance.now() < end);
        const turn = peerRuns.slice(first);
        return turn.reduce((sum, { seconds }) => sum + seconds, 0) / turn.length;
      };
      // Noise only ever slows a program, so graph-tool is credited with its best turn.
      let peerSeconds = await peerTurn();
      for (const backend of context.backends) {
        const own = await measureOnce(name, network, { ...work, runs: context.runs ?? runs[backend] }, backend);
        peerSeconds = Math.min(peerSeconds, await peerTurn());
        const details = {
          ...own.details,
          loadSeconds,
          peer: `graph-tool ${peer.version} on ${peer.threads} threads`,
          peerRuns: peerRuns.length,
          peerSecondsPerRun: peerSeconds,
          peerMillionUpdatesPerSecond: (network.nodeCount * work.steps) / peerSeconds / 1e6,
          peerLoadSeconds: peer.loadSeconds,
          largestGapInStandardErrors: checkAgreement(own, peerRuns, checkpoints, network.nodeCount),
        };
        const value = peerSeconds / own.secondsPerRun;
        yield {
          label: 'speed-up over graph-tool',
          backend,
          value,
          unit: '×',
          target: { atLeast: speedUp[backend] },
          details,
        };
      }
    } finally {
      peer.close();
    }
  };
}

const generated = (family: Family) => ({ source: (context: Context) => specOf(family, context), runs: LARGE_RUNS });
const sis = { speedUp: { cpu: 100, webgpu: 10 } };
const sir = { speedUp: { cpu: 25, webgpu: 2 }, work: { model: 'sir' } } as const;

export default defineSuite({
  summary: 'SIS and SIR beside graph-tool; the WebGPU targets are for SwiftShader',
  rows: {
    'sis-ba': race({ ...generated('ba'), ...sis }),
    'sis-er': race({ ...generated('er'), ...sis }),
    'sir-ba': race({ ...generated('ba'), ...sir }),
    'sir-er': race({ ...generated('er'), ...sir }),
    caida: race({
      source: ({ networkFile }) => networkFile('tech-RL-caida.edges.gz'),
      runs: { cpu: 1024, webgpu: 1024 },
      speedUp: { cpu: 60, webgpu: 4 },
    }),
    facebook: race({
      source: ({ networkFile }) => networkFile('facebook_combined.txt'),
      work: { beta: 0.004 },
      runs: { cpu: 4096, webgpu: 4096 },
      speedUp: { cpu: 25, webgpu: 1.5 },
    }),
  },
});
