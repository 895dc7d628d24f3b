import { EdgeBuffer } from '../edge-buffer.ts';
import { unlessIndices } from '../labels.ts';
import { formatCount, quote } from '../wording.ts';
import { looksLikeMatrix } from './evidence.ts';
import { isNumber, looseNumber, weightReader } from './numbers.ts';
import { type Draft, type Reading, unnamedWeights } from './reading.ts';
import { RowScanner } from './rows.ts';
import { columnOf, isNumeric, type Row, type Sample, splittings, TITLE_LINES, widthOf } from './sample.ts';
import type { Text } from './text.ts';

export interface MatrixLayout {
  readonly columnLabels?: string[];
  readonly rowLabels: boolean;
  readonly body: Row[];
}

const OTHERWISE = 'If the file is an edge table, give --columns';

/** Where a matrix's labels and values are; undefined if the table does not look like one and `forced` is false. */
export function matrixLayout(
  { rows, lines, complete }: Sample,
  reading: Reading,
  forced: boolean,
): MatrixLayout | undefined {
  const { header } = reading.options;
  const width = widthOf(rows);
  // A header that repeats the first column settles it.
  for (const [index, { line, cells }] of rows.slice(0, header === false ? 0 : TITLE_LINES).entries()) {
    const body = rows.slice(index + 1);
    const heads = columnOf(body, 0);
    for (const names of [cells, ...splittings(lines[line - 1])]) {
      for (const columnLabels of [names.slice(1), names]) {
        if (columnLabels.length < 2 || (complete && columnLabels.length !== body.length) || body.length < 2) continue;
        const known = new Set(columnLabels.map(asRName));
        const worded = !isNumber(names[0]) || names === columnLabels;
        const fits = body.every(
          (row) => row.cells.length <= columnLabels.length + 1 && isValues(row.cells.slice(1, 50)),
        );
        const full = names[0] === '' || width === columnLabels.length + 1;
        const matching = new Set(heads).size === heads.length && heads.every((head) => known.has(asRName(head)));
        // Two edges under pandas' header ",0,1" have this shape too, but not the empty diagonal.
        const hollow = () => body.every(({ cells }, at) => !looseNumber(cells[at + 1] ?? ''));
        if (worded && fits && full && matching && (body.length > 2 || hollow()))
          return { columnLabels, rowLabels: true, body };
      }
    }
    if (isValues(cells)) break;
  }
  const start = rows.findIndex(({ cells }) => cells.length === width && isValues(cells.slice(1)) && cells[0] !== '');
  const counting = (cells: string[]) =>
    cells.length > 2 && cells.every((cell, at) => cell === String(Number(cells[0]) + at));
  const numbered = start === 0 && counting(rows[0].cells) && (complete ? rows.length === width + 1 : width > 50);
  const first = header || (numbered && header !== false) ? Math.max(1, start) : Math.max(0, start);
  const body = rows.slice(first);
  if (body.length === 0 || (!forced && (first > TITLE_LINES || !looksLikeMatrix(body, complete)))) return undefined;
  const rowLabels = !isNumeric(columnOf(body, 0)) || (first > 0 && rows[first - 1].cells[0] === '');
  const above = first > 0 ? [rows[first - 1].cells, ...splittings(lines[rows[first - 1].line - 1])] : [];
  const size = width - (rowLabels ? 1 : 0);
  const columnLabels = above.find((names) => names.length === size || names.length === width)?.slice(-size);
  if (rows.slice(0, first - (columnLabels ? 1 : 0)).some(({ cells }) => isValues(cells)))
    return { rowLabels, body: rows };
  return { columnLabels, rowLabels, body };
}

function isValues(cells: string[]): boolean {
  return cells.every((cell) => isNumber(cell) || isNoValue(cell));
}

function isNoValue(cell: string): boolean {
  return /^(|-|x|na|nan)$/i.test(cell);
}

/** R turns the column "New York" into New.York, and 1 into X1; people change the case. */
function asRName(label: string): string {
  return label
    .toLowerCase()
    .replace(/^x(?=\d)/, '')
    .replace(/[^\p{L}\d]/gu, '.');
}

/** A square table whose entry in row i and column j is the edge from i to j; 0 or nothing is no edge. */
export async function readMatrix(
  text: Text,
  { dialect }: Sample,
  layout: MatrixLayout,
  reading: Reading,
): Promise<Draft> {
  const { columnLabels, rowLabels, body } = layout;
  const skip = rowLabels ? 1 : 0;
  const size = columnLabels?.length ?? widthOf(body) - skip;
  const { used, weighted } = unnamedWeights(reading, true);
  const edges = new EdgeBuffer(1024, weighted);
  const readWeight = weightReader(
    reading,
    body.slice(0, 200).flatMap(({ cells }) => cells.slice(skip, 200)),
    dialect.separator,
  );
  const columns = rowLabels && columnLabels ? columnLabels : undefined;
  const exact = new Map(columns?.map((label, column) => [label, column]));
  const mangled = new Map(columns?.map((label, column) => [asRName(label), column]));
  const labels = columnLabels ? [...columnLabels] : [];
  const seen = new Set<number>();
  let graded = false;
  const row = new RowScanner(dialect, reading);
  const onRow = () => {
    const label = row.cell(0);
    const source = columns ? (exact.get(label) ?? mangled.get(asRName(label))) : seen.size;
    if (source === undefined || seen.has(source)) {
      reading.refuse(
        row.line,
        `the matrix's row ${quote(label)} has no column of its own. Give rows and columns the same labels`,
      );
    }
    if (source >= size || row.width - skip < size || row.count - skip > size) {
      const fault =
        source >= size ? `row ${source + 1} is one too many` : `this row has ${formatCount(row.count - skip, 'value')}`;
      reading.refuse(row.line, `the matrix has ${size} columns, but ${fault}. Make it square. ${OTHERWISE}`, 'format');
    }
    seen.add(source);
    if (rowLabels) labels[source] = label;
    for (let column = skip; column < row.count; column++) {
      if (row.ends[column] - row.starts[column] === 1 && row.text[row.starts[column]] === '0') continue;
      const cell = row.cell(column);
      const value = looseNumber(cell);
      if (value === 0 || cell === '' || (column - skip === source && isNoValue(cell))) continue;
      if (!(value > 0)) {
        reading.refuse(
          row.line,
          `column ${column + 1} of the matrix holds ${quote(cell)}. Make it a number, 0 or more`,
        );
      }
      graded ||= value !== 1;
      edges.add(source, column - skip, used ? readWeight(cell, row.line) : 1);
    }
  };
  await row.read(text, onRow, body[0].line);
  if (seen.size < size) {
    reading.refuse(
      row.line,
      `the matrix has ${size} columns but ends after ${formatCount(seen.size, 'row')}. Make it square. ${OTHERWISE}`,
      'format',
    );
  }
  if (new Set(labels).size < labels.length)
    reading.refuse(undefined, 'two nodes of the matrix have one label. Make them distinct');
  const weightNames = graded ? ['weight'] : [];
  return {
    format: 'matrix',
    kind: 'adjacency matrix',
    nodeCount: size,
    labels: unlessIndices(labels),
    edges,
    weightNames,
  };
}
