import { flagOf, type NetworkFormat } from '../options.ts';
import { readAdjacencyList } from './adjacency-list.ts';
import { directedEnds, isEdgeHeader, namedEnds } from './column-names.ts';
import { declarations, readEdgeTable } from './edge-table.ts';
import { looksLikeAdjacency } from './evidence.ts';
import { findHeading, holdsNames } from './header.ts';
import { matrixLayout, readMatrix } from './matrix.ts';
import { hasMatrixMarketBanner, hasSizeLine, readMatrixMarket } from './matrix-market.ts';
import { readNodeLink } from './node-link.ts';
import { readPajek } from './pajek.ts';
import type { Draft, Reading } from './reading.ts';
import { describeSeparator, type Row, sampleTable } from './sample.ts';
import type { Text } from './text.ts';

type Reader = (text: Text, reading: Reading) => Promise<Draft>;

/** The formats that are not tables. Those that need a parser's package load it when they are met. */
const DOCUMENT_READERS: Partial<Record<NetworkFormat, Reader>> = {
  pajek: readPajek,
  json: readNodeLink,
  gml: async (text, reading) => (await import('./gml.ts')).readGml(text, reading),
  graphml: async (text, reading) => (await import('./graphml.ts')).readGraphml(text, reading),
  gexf: async (text, reading) => (await import('./gexf.ts')).readGexf(text, reading),
};

/** Reads any text format, which it detects by content unless `--format` or `--columns` says. */
export async function readText(text: Text, reading: Reading): Promise<Draft> {
  const { options } = reading;
  if (!text.sample.trim() && text.complete) reading.refuse(undefined, 'it is empty. Check the download or the export');
  const format = options.format ?? formatBySyntax(text.sample, reading) ?? (options.columns ? 'edges' : undefined);
  const reader = format && DOCUMENT_READERS[format];
  if (format && format !== 'edges' && format !== 'contacts') {
    refuseOptions(reading, `a file in the format ${format}`, ['columns']);
    if (reader || format === 'mtx')
      refuseOptions(reading, `a file in the format ${format}`, reader ? ['header', 'separator'] : ['header']);
  }
  if (reader) return reader(text, reading);

  const isHeader = (names: string[], below?: Row[]) => isEdgeHeader(names, below) || holdsNames(names, options.columns);
  const sample = sampleTable(text, reading, isHeader);
  const refuseEmpty = () => reading.refuse(undefined, 'it has no edges, only a header or comments. Check the export');
  if (sample.rows.length === 0) refuseEmpty();
  reading.details.push(describeSeparator(sample.dialect));
  if (format === 'mtx') return readMatrixMarket(text, sample, reading);
  if (format === 'adjacency') return readAdjacencyList(text, sample, reading);
  const details = reading.details.length;
  const heading = findHeading(sample, reading, isHeader);
  const surelyEdges = declarations(sample).sourceFirst || directedEnds(heading.names ?? []);
  if (format === 'matrix' || !(format || surelyEdges)) {
    if (!format && hasSizeLine(sample)) return readMatrixMarket(text, sample, reading);
    const layout = matrixLayout(sample, reading, format === 'matrix');
    if (layout) return readMatrix(text, sample, layout, reading);
    if (format) refuseEmpty();
    if (!namedEnds(heading.names ?? []) && looksLikeAdjacency(sample)) {
      reading.details.length = details;
      return readAdjacencyList(text, sample, reading);
    }
  }
  return heading.body.length ? readEdgeTable(text, sample, heading, reading) : refuseEmpty();
}

/** An option that has no effect is an error. */
export function refuseOptions(reading: Reading, subject: string, names: readonly (keyof Reading['options'])[]): void {
  for (const name of names) {
    if (name !== 'signal' && reading.options[name] !== undefined) {
      reading.refuse(undefined, `${flagOf(name)} has no effect on ${subject}. Leave it out`, name);
    }
  }
}

function formatBySyntax(sample: string, reading: Reading): NetworkFormat | undefined {
  if (hasMatrixMarketBanner(sample)) return 'mtx';
  const start = sample
    .replace(/^[ \t]*([#%]|\/\/|```).*$/gm, '')
    .trimStart()
    .slice(0, 20_000);
  if (/^<(\?xml|!|(\w+:)?(graphml|gexf|html|graph)\b)/i.test(start)) {
    const root = /<(?:\w+:)?(graphml|gexf|html)[\s>]/i.exec(sample)?.[1].toLowerCase();
    if (root === 'graphml' || root === 'gexf') return root;
    const cause =
      root || /<!doctype html/i.test(start)
        ? 'it is a web page. Download the raw file'
        : 'it is XML, but neither GraphML nor GEXF. Save it as one of these';
    reading.refuse(undefined, cause);
  }
  if (/^(\{\s*("|\}|$)|\[\s*([[{\]]|$))/.test(start)) return 'json';
  if (/^[ \t]*\*[ \t]*vertices(\s+\d|$)/im.test(start)) return 'pajek';
  if (/(^|[\n"])[ \t]*graph\s*\[/i.test(start)) return 'gml';
  if (/^(strict\s+)?(di)?graph\b[^\n{]*\s?\{\s/i.test(start) || /^(nodedef>|dl\s+n\s*=|\(tlp )/i.test(start)) {
    reading.refuse(undefined, 'DOT, GDF, DL and TLP files are not read. Save it as GraphML or as an edge list');
  }
  return undefined;
}
