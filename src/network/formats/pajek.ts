import { EdgeBuffer } from '../edge-buffer.ts';
import { unlessIndices } from '../labels.ts';
import { checkSize } from '../limits.ts';
import { quote } from '../wording.ts';
import { AttributeTable, takeLabels } from './attributes.ts';
import { isNumber, looseNumber, nodeNumber, weightReader } from './numbers.ts';
import { byDirection, type Draft, type Reading, unnamedWeights } from './reading.ts';
import { RowScanner } from './rows.ts';
import type { Text } from './text.ts';

/** Pajek networks and projects. The network is directed if it has any arc; an edge without a value has weight 1. */
export async function readPajek(text: Text, reading: Reading): Promise<Draft> {
  const { used, weighted, counts } = unnamedWeights(reading, true);
  const [arcs, edges] = [new EdgeBuffer(1024, weighted), new EdgeBuffer(1024, weighted)];
  const table = new AttributeTable(reading);
  const readWeight = weightReader(reading);
  const row = new RowScanner({ separator: ' ' }, reading);
  let [nodeCount, firstMode, entry] = [-1, 0, 0];
  let section = '';
  /** The name of the partition or vector being read, in a project. */
  let attribute = '';
  let [valued, graded] = [false, false];
  const node = (cell: string) => nodeNumber(cell, nodeCount, row.line, reading);
  const link = (buffer: EdgeBuffer, source: number, target: number, value?: string) => {
    valued ||= value !== undefined;
    graded ||= value !== undefined && looseNumber(value) !== 1;
    buffer.add(source, target, used && value !== undefined ? readWeight(value, row.line) : 1);
  };
  const pair = (buffer: EdgeBuffer) => () => {
    // Words after the ends are drawing options, which come in pairs such as "c Blue".
    const value = row.count > 2 && (isNumber(row.cell(2)) || row.count === 3) ? row.cell(2) : undefined;
    link(buffer, node(row.cell(0)), node(row.cell(1)), value);
  };
  const list = (buffer: EdgeBuffer) => () => {
    for (const cell of row.cells().slice(1)) link(buffer, node(row.cell(0)), node(cell));
  };
  const matrixShape = () => (firstMode ? [firstMode, nodeCount - firstMode] : [nodeCount, nodeCount]);
  const readers: Record<string, () => void> = {
    arcs: pair(arcs),
    edges: pair(edges),
    arcslist: list(arcs),
    edgeslist: list(edges),
    vertices() {
      const vertex = node(row.cell(0));
      if (row.count > 1) table.set('label', vertex, row.cell(1));
      if (!isNumber(row.cell(2)) || !isNumber(row.cell(3))) return;
      table.set('x', vertex, looseNumber(row.cell(2)));
      table.set('y', vertex, looseNumber(row.cell(3)));
    },
    matrix() {
      const [height, width] = matrixShape();
      for (const cell of row.cells()) {
        if (!isNumber(cell) || entry >= height * width)
          reading.refuse(row.line, `${quote(cell)} does not fit the matrix. Mend the row`);
        if (looseNumber(cell) !== 0)
          link(firstMode ? edges : arcs, Math.floor(entry / width), firstMode + (entry % width), cell);
        entry++;
      }
    },
    values() {
      if (entry < nodeCount) table.set(attribute, entry++, looseNumber(row.cell(0)));
    },
  };
  const endSection = () => {
    const [height, width] = matrixShape();
    if (section === 'matrix' && entry < height * width) reading.refuse(row.line, 'the matrix ends early. Complete it');
    entry = 0;
  };
  const startSection = () => {
    endSection();
    const [, word, rest] = /^\*\s*([a-z]*)\s*(.*)/is.exec(row.cells().join(' ')) as string[];
    const keyword = word.toLowerCase();
    if (keyword === 'vertices' && section === 'values') return;
    if ((keyword === 'network' || keyword === 'vertices') && nodeCount >= 0) {
      reading.refuse(row.line, 'a second network starts here. Save each in a file of its own');
    }
    section = keyword === 'partition' || keyword === 'vector' ? 'values' : keyword;
    attribute = rest || keyword;
    if (keyword === 'vertices') {
      const sizes =
        /^(\d+)(?: (\d+))?/.exec(rest) ?? reading.refuse(row.line, '*Vertices needs the number of nodes. Add it');
      [nodeCount, firstMode] = [Number(sizes[1]), Number(sizes[2] ?? 0)];
      if (firstMode > nodeCount)
        reading.refuse(row.line, 'the first mode has more nodes than the network. Mend the line');
      checkSize(reading.name, nodeCount, 0);
    } else if (keyword !== 'network' && (nodeCount < 0 || !Object.hasOwn(readers, section))) {
      reading.refuse(row.line, `*${word} is unknown, or comes before *Vertices. Mend or remove the section`);
    }
  };
  await row.read(text, () => {
    if (row.text[row.starts[0]] === '*') startSection();
    else if (nodeCount >= 0) readers[section]();
  });
  endSection();
  if (nodeCount < 0) reading.refuse(undefined, 'a Pajek file needs a line *Vertices. Add it, or give another --format');
  unnamedWeights(reading, valued);
  const attributes = table.finish(nodeCount);
  const labels =
    takeLabels(attributes, 'label', reading) ?? Array.from({ length: nodeCount }, (_, at) => String(at + 1));
  return {
    format: 'pajek',
    kind: 'Pajek',
    nodeCount,
    labels: unlessIndices(labels),
    attributes,
    ...byDirection(arcs, edges),
    counts,
    weightNames: graded ? ['weight'] : [],
  };
}
