import { execFile } from 'node:child_process';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { specOf } from './discrete/networks.ts';
import type { Reply, Request } from './discrete/peak-memory.ts';
import { type BackendName, type Context, defineSuite, type Figure } from './frame/suite.ts';

/** What WebGPU guarantees on any device. */
const DEFAULT_LIMITS = { bindingBytes: 2 ** 27, workgroupsPerDimension: 65_535 };

export async function isolated(request: Request) {
  const script = join(dirname(process.argv[1]), 'peak-memory.js');
  const { stdout } = await promisify(execFile)(process.execPath, [script, JSON.stringify(request)]);
  const reply: Reply = JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
  return { runs: request.runs, steps: request.steps, ...reply };
}

async function* tenfold(context: Context, backend: BackendName, limits?: Request['limits']): AsyncIterable<Figure> {
  const { nodes = 1e7, runs = 128, steps = backend === 'cpu' ? 10 : 3 } = context;
  const at = (size: number) => isolated({ spec: specOf('ba', { nodes: size }), backend, runs, steps, limits });
  const [small, large] = [await at(Math.ceil(nodes / 10)), await at(nodes)];
  const details = { ...large, baseSecondsPerRun: small.secondsPerRun, basePeakMegabytes: small.peakMegabytes };
  const [time, memory] = [large.secondsPerRun / small.secondsPerRun, large.peakMegabytes / small.peakMegabytes];
  yield { label: 'time per run, for 10× the nodes', backend, value: time, unit: '×', target: { atMost: 15 }, details };
  yield { label: 'peak memory, for 10× the nodes', backend, value: memory, unit: '×', target: { atMost: 10 } };
}

export default defineSuite({
  summary: 'peak memory, many runs and ten million nodes, each in a process of its own and for a few steps',
  rows: {
    async *memory({ backends, nodes, runs = 1024, steps = 2 }) {
      for (const backend of backends) {
        const details = await isolated({ spec: specOf('ba', { nodes }), backend, runs, steps });
        yield {
          label: 'peak memory',
          backend,
          value: details.peakMegabytes,
          unit: 'MB',
          target: { atMost: 1500 },
          details,
        };
      }
    },

    async *'many-runs'({ backends, nodes, runs = 100_000, steps = 2 }) {
      const spec = specOf('ba', { nodes }, 1e4);
      for (const backend of backends) {
        const few = await isolated({ spec, backend, runs: 1024, steps });
        const many = await isolated({ spec, backend, runs, steps });
        const details = { ...many, basePeakMegabytes: few.peakMegabytes };
        // No target: the peak includes the result, which holds a few figures for each run.
        const value = many.peakMegabytes / few.peakMegabytes;
        yield { label: 'peak memory over that of 1,024 runs', backend, value, unit: '×', details };
      }
    },

    async *'ten-million'(context) {
      for (const backend of context.backends) yield* tenfold(context, backend);
    },

    async *'default-limits'(context) {
      if (context.backends.includes('webgpu')) yield* tenfold(context, 'webgpu', DEFAULT_LIMITS);
    },
  },
});
