import type { AbstractGraph } from 'graphology-types';
import { platform } from '#platform';
import { InputError } from '../base/errors.ts';
import { type EdgeArrays, packEdgeArrays } from './edge-arrays.ts';
import { generateNetwork, isGeneratorSpec } from './generators/generate.ts';
import type { Network } from './network.ts';
import type { NetworkFormat, NetworkOptions } from './options.ts';
import { formatCount } from './wording.ts';

/** A file's content, with a name for messages. A browser's `File` serves as it is. */
export type NamedData =
  | File
  | {
      readonly name: string;
      readonly data: string | Uint8Array | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
    };

/** A string is a generator spec, a path, or `-` for standard input. */
export type NetworkSource = string | NamedData | Network | EdgeArrays | AbstractGraph;

export interface LoadOptions extends Omit<NetworkOptions, 'nodes'> {
  readonly nodes?: string | NamedData;
  readonly signal?: AbortSignal;
}

export interface NetworkReport {
  /** The path, name or generator spec. */
  readonly source: string;
  readonly format: NetworkFormat | 'generator' | 'graphology' | 'arrays' | 'network';
  readonly selfLoops: number;
  readonly merged: number;
  /** One line that says how the network was read, and what was dropped or merged. */
  readonly summary: string;
  /** What else the user should know, such as weights left unused. */
  readonly notes: readonly string[];
}

export interface LoadedNetwork {
  readonly network: Network;
  readonly report: NetworkReport;
}

export async function loadNetwork(source: NetworkSource, options: LoadOptions = {}): Promise<LoadedNetwork> {
  const done = (name: string, format: NetworkReport['format'], network: Network, selfLoops = 0, merged = 0) => {
    const summary = `${name}: ${formatCount(network.nodeCount, 'node')}, ${formatCount(network.edgeCount, 'edge')}.`;
    return { network, report: { source: name, format, selfLoops, merged, summary, notes: [] } };
  };
  if (typeof source === 'string' && isGeneratorSpec(source)) return done(source, 'generator', generateNetwork(source));
  if (typeof source !== 'string') {
    if ('offsets' in source) return done('network', 'network', source);
    if (!('sources' in source)) throw new InputError('This kind of source cannot be read.');
    const packed = packEdgeArrays({ ...source, directed: options.directed ?? source.directed });
    return done('edge arrays', 'arrays', packed.network, packed.selfLoops, packed.merged);
  }
  const chunks = [];
  for await (const chunk of platform.readFile(source)) chunks.push(chunk as BlobPart);
  let stream: ReadableStream = new Blob(chunks).stream();
  if (source.endsWith('.gz')) stream = stream.pipeThrough(new DecompressionStream('gzip'));
  const lines = (await new Response(stream).text()).split(/\r?\n/).filter((line) => /^[^#%]/.test(line));
  const rows = lines.map((line) => line.trim().split(/[\s,]+/));
  const header = /^(source|origin)$/i.test(rows[0][0]) ? rows.shift() : undefined;
  const column = header && options.weight ? header.indexOf(options.weight) : 2;
  const packed = packEdgeArrays({
    sources: rows.map((row) => row[0]),
    targets: rows.map((row) => row[1]),
    weights: options.weight ? rows.map((row) => Number(row[column])) : undefined,
    directed: options.directed,
  });
  return done(source, 'edges', packed.network, packed.selfLoops, packed.merged);
}
