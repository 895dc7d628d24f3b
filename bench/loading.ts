import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  describeNetwork,
  generateNetwork,
  loadNetwork,
  type Network,
  type WrittenFormat,
  writeNetwork,
} from '../src/network/public.ts';
import { type Family, specOf } from './discrete/networks.ts';
import { type Context, defineSuite, type Figure, timed } from './frame/suite.ts';

async function measure(label: string, source: string, atMost = 3): Promise<Figure> {
  const { value, seconds } = await timed(() => loadNetwork(source));
  const details = { nodes: value.network.nodeCount, edges: value.network.edgeCount };
  return { label, value: seconds, unit: 's', target: { atMost }, details };
}

function generating(family: Family) {
  return async function* (context: Context) {
    yield measure('time to generate', specOf(family, context));
  };
}

function reading(label: string, format: WrittenFormat, atMost: number, change = (network: Network) => network) {
  return async function* (context: Context) {
    const path = join(context.scratch, 'network');
    await writeFile(path, writeNetwork(change(generateNetwork(specOf('er', context))), format));
    yield measure(label, path, atMost);
  };
}

function named(nameOf: (node: number) => string) {
  return (network: Network) => ({
    ...network,
    labels: Array.from({ length: network.nodeCount }, (_, node) => nameOf(node)),
  });
}

async function* describing(context: Context): AsyncGenerator<Figure> {
  const network = generateNetwork(specOf('ba', context));
  const { seconds } = await timed(async () => describeNetwork(network));
  yield { label: 'time for the measures of info', value: seconds, unit: 's', target: { atMost: 30 } };
}

export default defineSuite({
  summary: 'generating, reading and describing a million nodes and five million edges',
  rows: {
    'generate-ba': generating('ba'),
    'generate-er': generating('er'),
    'read-text': reading('time to read an edge list', 'edges', 3),
    'read-names': reading(
      'time to read a CSV file of names',
      'csv',
      3,
      named((node) => `user${node}`),
    ),
    'read-addresses': reading(
      'time to read a CSV file of e-mail addresses',
      'csv',
      3,
      named((node) => `person.${node}@example.org`),
    ),
    'read-packed': reading('time to read a packed file', 'packed', 0.3),
    info: describing,
  },
});
