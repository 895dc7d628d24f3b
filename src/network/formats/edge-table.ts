import { EdgeBuffer } from '../edge-buffer.ts';
import { formatCount, quote } from '../wording.ts';
import { folded } from './column-names.ts';
import { findRoles, findWeights, tableWidth } from './edge-columns.ts';
import type { Heading } from './header.ts';
import { NodeIds } from './node-ids.ts';
import { weightReader } from './numbers.ts';
import { byDirection, type Draft, type Reading } from './reading.ts';
import { RowScanner } from './rows.ts';
import { columnOf, type Sample } from './sample.ts';
import type { Text } from './text.ts';

/** Edge lists, edge tables and contact lists: one edge in each row. */
export async function readEdgeTable(text: Text, sample: Sample, heading: Heading, reading: Reading): Promise<Draft> {
  const { names, body } = heading;
  const declared = declarations(sample);
  const roles = findRoles(heading, reading, declared.sourceFirst);
  const weights = findWeights(heading, roles, reading);
  const { source, target } = roles;
  const width = tableWidth(heading);
  const weighted = reading.options.weight !== undefined;
  const [edges, twoWay] = [new EdgeBuffer(1024, weighted), new EdgeBuffer(0, weighted)];
  const ids = new NodeIds();
  const row = new RowScanner(sample.dialect, reading);
  const weightOf = weightOfRow(row, weights, columnOf(body, weights.column ?? -1), sample.dialect.separator, reading);
  const typeColumn = gephiTypeColumn(heading);
  const ragged = declared.konect || (!names && reading.options.columns !== undefined);
  const least = Math.max(source, target) + 1;
  const columnName = (column: number) => (names?.[column] ? quote(names[column]) : `column ${column + 1}`);
  const node = (column: number) => {
    if (column >= row.count || row.starts[column] === row.ends[column]) {
      reading.refuse(row.line, `${columnName(column)} is empty, but an edge needs two nodes. Mend or remove the row`);
    }
    if (declared.bipartite) return ids.id(`${column === source ? 'L' : 'R'}${row.cell(column)}`);
    return ids.id(row.text, row.starts[column], row.ends[column]);
  };
  // Without a header, an empty last cell cannot be told from a trailing separator; the widest row sets the bound.
  const most = names || sample.dialect.separator === ' ' ? width : widestWithBlanks(sample, heading, width);
  const comments: number[] = [];
  let headers = 0;
  row.onComment = (comment, line) => /^[#%]+[^\s#%]/.test(comment) && comments.push(line);
  const onRow = () => {
    if (row.width < least || (!ragged && (row.width < width || row.count > most)))
      refuseWidth(row, Math.max(width, least), reading);
    if (names && row.ends[source] - row.starts[source] === names[source]?.length && isRepeatedHeader(row, names)) {
      headers++;
      return;
    }

    const buffer = typeColumn >= 0 && !isDirected(row, typeColumn, reading) ? twoWay : edges;
    buffer.add(node(source), node(target), weightOf());
  };
  await row.read(text, onRow, body[0].line);

  reading.details.push(`${columnName(source)} to ${columnName(target)}`);
  if (headers) reading.details.push(`${formatCount(headers, 'repeated header')} skipped`);
  const rowCount = edges.length + twoWay.length;
  if (rowCount < declared.rows) {
    reading.notes.push(
      `The file announces ${formatCount(declared.rows, 'edge')} but has ${formatCount(rowCount, 'row')}. It may be cut short.`,
    );
  }
  if (comments.length) {
    reading.notes.push(
      `Skipped ${formatCount(comments.length, 'comment')} among the rows, from line ${comments[0]}. Put a label that begins with # or % in quotes.`,
    );
  }
  const nodes = ids.renumber([edges, twoWay], reading);
  if (!names && body[0].cells.join() === `${nodes.nodeCount - 1},${rowCount - 1}` && rowCount > 10) {
    reading.notes.push(`Line ${body[0].line} was read as an edge. If it counts the nodes and edges, remove it.`);
  }
  const plainKind = weights.isContacts ? 'contact list' : names ? 'edge table' : 'edge list';
  return {
    format: weights.isContacts ? 'contacts' : 'edges',
    kind: declared.konect ? `KONECT ${declared.bipartite ? 'bipartite ' : ''}edge list` : plainKind,
    ...nodes,
    ...(typeColumn >= 0 ? byDirection(edges, twoWay) : { edges, directed: declared.directed }),
    counts: weights.counts,
    weightNames: weights.weightNames,
  };
}

function weightOfRow(
  row: RowScanner,
  { column, key }: { column?: number; key?: string },
  samples: string[],
  separator: string,
  reading: Reading,
): () => number {
  if (column === undefined) return () => 1;
  const read = weightReader(reading, samples, separator);
  if (key) {
    const entry = new RegExp(`['"]${key}['"]:\\s*(?:np\\.\\w+\\()?([^,})]*)`);
    return () => read(entry.exec(row.cell(column))?.[1], row.line);
  }
  // Where no comma is about, a point can only be the decimal mark, and the number is read in place.
  const plain = separator !== ';' && reading.options.decimal !== 'comma' && !samples.some((cell) => cell.includes(','));
  return () => (plain && row.decimal(column)) || read(row.cell(column), row.line);
}

/** What the comments at the top say: those of KONECT, of SNAP, and of Epilane's own edge lists. */
export function declarations({ comments }: Sample) {
  const find = (pattern: RegExp) =>
    comments
      .map(({ text }) => pattern.exec(text)?.[1])
      .find(Boolean)
      ?.toLowerCase();
  const konect = find(/^(sym|asym|bip)(\s+\w+)?\s*$/i);
  const own = find(/^Epilane edge list, (directed|undirected)/);
  const rows = Number((konect ? find(/^(\d+)\s+\d+\s+\d+$/) : find(/^Nodes: *\d+,?\s+Edges: *(\d+)/i)) ?? 0);
  const directed = konect || own ? konect === 'asym' || own === 'directed' : undefined;
  return {
    konect: konect !== undefined,
    bipartite: konect === 'bip',
    sourceFirst: directed !== undefined,
    directed,
    rows,
  };
}

function widestWithBlanks({ lines, dialect }: Sample, { body }: Heading, width: number): number {
  const cellCounts = body.slice(0, 200).map(({ line }) => lines[line - 1].split(dialect.separator).length);
  return Math.max(width, Math.min(...cellCounts));
}

function refuseWidth(row: RowScanner, width: number, reading: Reading): never {
  const cells = row.cells();
  const cause = `${quote(cells.slice(0, 20).join(' | '))} has ${formatCount(cells.length, 'cell')}, but the table has ${width} columns`;
  const remedy =
    'Mend the row, and put a name that holds the separator in quotes. For an adjacency list, give --format adjacency';
  return reading.refuse(row.line, `${cause}. ${remedy}`);
}

/** Files that were joined end to end keep their headers. */
function isRepeatedHeader(row: RowScanner, names: readonly string[]): boolean {
  return names.every((name, column) => row.cell(column) === name);
}

function gephiTypeColumn({ names = [], body }: Heading): number {
  return names.findIndex(
    (name, column) => folded(name) === 'type' && /^((un)?directed|mutual)$/i.test(body[0].cells[column] ?? ''),
  );
}

function isDirected(row: RowScanner, column: number, reading: Reading): boolean {
  const type = row.cell(column).toLowerCase();
  if (type === 'directed' || type === 'undirected' || type === 'mutual') return type === 'directed';
  return reading.refuse(row.line, `the type is ${quote(row.cell(column))}. Make it Directed or Undirected`);
}
