import { expect } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { nodeLabel } from '../../src/network/labels.ts';
import { loadNetwork } from '../../src/network/load.ts';

export const read = (data, options) => loadNetwork({ name: 'file', data }, options);

/** Edges as sorted text, `a-b` or `a>b`, then `:weight`; an isolated node as its label. Node order plays no part. */
export function edgesOf(network) {
  const { nodeCount, directed, offsets, neighbours, weights } = network;
  const targets = new Set(neighbours);
  const items = [];
  for (let node = 0; node < nodeCount; node++) {
    const source = nodeLabel(network, node);
    if (offsets[node] === offsets[node + 1] && !targets.has(node)) items.push(source);
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      const target = nodeLabel(network, neighbours[arc]);
      if (directed || source < target)
        items.push(`${source}${directed ? '>' : '-'}${target}${weights ? `:${weights[arc]}` : ''}`);
    }
  }
  return items.sort().join(' ');
}

export const edgesIn = async (data, options) => edgesOf((await read(data, options)).network);

export async function expectRefusal(data, options, message) {
  const outcome = await edgesIn(data, options).catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  expect(outcome.message).toMatch(message);
}

export async function* inPieces(bytes, size) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}
