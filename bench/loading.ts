import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { generateNetwork, loadNetwork } from '../src/network/public.ts';
import { edgePairs, type Family, specOf } from './discrete/networks.ts';
import { type Context, defineSuite, type Figure, timed } from './frame/suite.ts';

const LINES_PER_WRITE = 2 ** 16;

async function measure(label: string, source: string): Promise<Figure> {
  const { value, seconds } = await timed(() => loadNetwork(source));
  const details = { nodes: value.network.nodeCount, edges: value.network.edgeCount };
  return { label, value: seconds, unit: 's', target: { atMost: 3 }, details };
}

function generating(family: Family) {
  return async function* (context: Context) {
    yield measure('time to generate', specOf(family, context));
  };
}

async function* reading(context: Context) {
  const path = join(context.scratch, 'edges.txt');
  const pairs = edgePairs(generateNetwork(specOf('er', context)));
  const file = await open(path, 'w');
  for (let at = 0; at < pairs.length; ) {
    let text = '';
    for (let line = 0; line < LINES_PER_WRITE && at < pairs.length; line++) text += `${pairs[at++]} ${pairs[at++]}\n`;
    await file.appendFile(text);
  }
  await file.close();
  yield measure('time to read an edge list', path);
}

export default defineSuite({
  summary: 'generating and reading a million nodes and five million edges',
  rows: { 'generate-ba': generating('ba'), 'generate-er': generating('er'), 'read-text': reading },
});
