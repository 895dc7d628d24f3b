import type { WriteOptions } from '../network/formats/write.ts';
import type { Network } from '../network/network.ts';
import type { Report } from './command.ts';

export const GRAPH_FORMATS = ['gexf', 'graphml'] as const;

/** The network in each of those formats, with results as attributes of its nodes. */
export function graphFiles(network: Network, attributes: () => WriteOptions['attributes']): Report['files'] {
  const file = (format: (typeof GRAPH_FORMATS)[number]) => async () => {
    const { writeNetwork } = await import('../network/formats/write.ts');
    return new Blob([...writeNetwork(network, format, { attributes: attributes() })]).bytes();
  };
  return Object.fromEntries(GRAPH_FORMATS.map((format) => [format, file(format)]));
}
