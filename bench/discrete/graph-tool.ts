import { spawn, spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Network } from '../../src/network/public.ts';
import { Unavailable } from '../frame/suite.ts';
import type { PeerRun } from './agreement.ts';
import script from './graph-tool.py?raw';
import type { Work } from './measure.ts';
import { edgePairs } from './networks.ts';

export interface GraphTool {
  readonly version: string;
  readonly threads: number;
  readonly loadSeconds: number;
  run(work: Work, checkpoints: number[]): Promise<PeerRun & { seconds: number }>;
  close(): void;
}

/** A Python that has graph-tool. Debian installs it for the system's own, which a virtual environment may hide. */
export function findPython(): string {
  const probe = 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("graph_tool"))';
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ['python3', '/usr/bin/python3'];
  const python = candidates.find((command) => spawnSync(command, ['-c', probe]).status === 0);
  if (python) return python;
  throw new Unavailable(
    'graph-tool is missing. Install it with `sudo apt-get install python3-graph-tool`, or set PYTHON to a Python that has it.',
  );
}

/** Hands graph-tool the very edges that Epilane simulates on, and keeps it waiting for requests. */
export async function startGraphTool(python: string, network: Network, scratch: string): Promise<GraphTool> {
  const edges = join(scratch, 'edges.bin');
  await writeFile(edges, edgePairs(network));
  const peer = spawn(python, ['-c', script, String(network.nodeCount), edges], { stdio: ['pipe', 'pipe', 'inherit'] });
  // A peer that has died shows as the end of its output.
  peer.stdin.on('error', () => {});
  const lines = createInterface(peer.stdout)[Symbol.asyncIterator]();
  const reply = async () => {
    const { value, done } = await lines.next();
    if (done) throw new Error('graph-tool stopped early.');
    return JSON.parse(value);
  };
  return {
    ...(await reply()),
    run({ model, beta, gamma, infected }, checkpoints) {
      peer.stdin.write(`${JSON.stringify({ model, beta, gamma, infected, checkpoints })}\n`);
      return reply();
    },
    close: () => void peer.stdin.end(),
  };
}
