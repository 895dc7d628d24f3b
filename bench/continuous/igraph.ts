import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Network } from '../../src/network/public.ts';
import { edgePairs } from '../discrete/networks.ts';
import { Unavailable } from '../frame/suite.ts';
import source from './igraph-sir.c?raw';

export interface Outbreak {
  readonly finalSize: number;
  readonly peak: number;
}

export interface IgraphRuns {
  readonly version: string;
  readonly seconds: number;
  readonly runs: readonly Outbreak[];
}

const execute = promisify(execFile);

/** Compiles the peer, and times one call of `igraph_sir` on the very edges that Epilane simulates on. */
export async function runIgraph(network: Network, beta: number, gamma: number, runs: number, scratch: string) {
  const [code, program, edges] = ['igraph-sir.c', 'igraph-sir', 'edges.bin'].map((name) => join(scratch, name));
  const flags = await execute('pkg-config', ['--cflags', '--libs', 'igraph']).catch(() => {
    throw new Unavailable('igraph is missing. Install it with `sudo apt-get install libigraph-dev pkg-config gcc`.');
  });
  await writeFile(code, source);
  await execute(process.env.CC ?? 'cc', ['-O2', code, '-o', program, ...flags.stdout.trim().split(/\s+/)]);
  await writeFile(edges, edgePairs(network));
  const { stdout } = await execute(program, [edges, ...[network.nodeCount, beta, gamma, runs].map(String)]);
  return JSON.parse(stdout) as IgraphRuns;
}
