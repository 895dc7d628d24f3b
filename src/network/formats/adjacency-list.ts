import { EdgeBuffer } from '../edge-buffer.ts';
import { NodeIds } from './node-ids.ts';
import { type Draft, type Reading, unnamedWeights } from './reading.ts';
import { RowScanner } from './rows.ts';
import type { Sample } from './sample.ts';
import type { Text } from './text.ts';

/** Each row is a node, perhaps with a colon, and then its neighbours. */
export async function readAdjacencyList(text: Text, { dialect, rows }: Sample, reading: Reading): Promise<Draft> {
  const { weighted, counts, weightNames } = unnamedWeights(reading, false);
  const edges = new EdgeBuffer(1024, weighted);
  const ids = new NodeIds();
  const row = new RowScanner(dialect, reading);
  const body = rows.slice(reading.options.header ? 1 : 0);
  const colons = body.every(({ cells }) => /:(\s|$)/.test(cells[0]) || cells[1] === ':');
  const onRow = () => {
    const cells = row.cells().map((cell) => (colons ? cell.replace(/[,;]$/, '') : cell));
    if (colons) cells.splice(0, cells[1] === ':' ? 2 : 1, ...cells[0].split(/\s*:(?:\s+|$)(.*)/s, 2));
    if (!cells[0]) reading.refuse(row.line, 'the row does not start with a node. Mend or remove it');
    const source = ids.id(cells[0]);
    ids.keep(source);
    for (const cell of cells.slice(1)) if (cell) edges.add(source, ids.id(cell));
  };
  if (body.length) await row.read(text, onRow, body[0].line);
  return { format: 'adjacency', kind: 'adjacency list', ...ids.renumber([edges], reading), edges, counts, weightNames };
}
