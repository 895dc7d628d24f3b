import { EdgeBuffer } from '../edge-buffer.ts';
import { checkSize } from '../limits.ts';
import { formatCount, quote } from '../wording.ts';
import { looseNumber, nodeNumber, weightReader } from './numbers.ts';
import { type Draft, type Reading, unnamedWeights } from './reading.ts';
import { RowScanner } from './rows.ts';
import { columnOf, type Sample, TITLE_LINES, widthOf } from './sample.ts';
import type { Text } from './text.ts';

const BANNER = /^[%#\s]*matrix\s*market[\s,;]+(matrix|graph|coordinate)\b.*/im;

export function hasMatrixMarketBanner(start: string): boolean {
  return BANNER.test(start.slice(0, 1000));
}

/** Without a banner, the size line `n n entries` above the entries still gives the format away. */
export function hasSizeLine({ rows, complete }: Sample): boolean {
  const [[height, width, entries], body] = [rows[0].cells.map(Number), rows.slice(1)];
  if (rows[0].cells.length !== 3 || height !== width || body.length < 2) return false;
  const within = body.every(({ cells }) =>
    cells.slice(0, 2).every((cell) => Number(cell) >= 1 && Number(cell) <= height),
  );
  return within && (widthOf(body) === 2 || (complete ? entries === body.length && entries > 3 : entries > body.length));
}

/** Matrix Market, as coordinates or as an array. A matrix that is not square is a bipartite network. */
export async function readMatrixMarket(text: Text, sample: Sample, reading: Reading): Promise<Draft> {
  const banner = BANNER.exec(text.sample.slice(0, 1000))?.[0].toLowerCase() ?? '';
  const bannerLine = sample.lines.slice(0, TITLE_LINES).findIndex(hasMatrixMarketBanner) + 1;
  const [sizeLine, ...body] = sample.rows.filter(({ line }) => line > bannerLine);
  const dense = /\barray\b/.test(banner);
  const symmetric = /symmetric|hermitian/.test(banner);
  if (/complex|skew/.test(banner))
    reading.refuse(undefined, 'a complex or skew-symmetric matrix is no network. Save a real one');
  const sizes = sizeLine?.cells ?? [];
  if (sizes.length !== (dense ? 2 : 3) || !sizes.every((cell) => /^\d+$/.test(cell))) {
    const cause = `${quote(sizes.join(' '))} should give the rows, columns${dense ? '' : ' and entries'} of the matrix`;
    reading.refuse(sizeLine?.line, `${cause}. If the file has no such line, give --format edges`, 'format');
  }
  const [height, width, listed] = sizes.map(Number);
  const entries = listed ?? (symmetric ? (height * (height + 1)) / 2 : height * width);
  const shift = height === width ? 0 : height;
  if (shift && symmetric)
    reading.refuse(sizeLine.line, 'a symmetric matrix must be square. Mend the sizes or the banner');
  checkSize(reading.name, shift + width, dense ? 0 : entries);
  // The rows are trusted over the banner, which often says "pattern" above values, or "real" above none.
  const valued = dense || widthOf(body) > 2;
  const valueColumn = dense ? 0 : 2;
  const { used, weighted, counts, weightNames } = unnamedWeights(reading, valued);
  const edges = new EdgeBuffer(1024, weighted);
  const readWeight = weightReader(reading, columnOf(body, valueColumn), sample.dialect.separator);
  const row = new RowScanner(sample.dialect, reading);
  let [read, zeros, source, target] = [0, 0, -1, 0];
  const onRow = () => {
    if (++read > entries)
      reading.refuse(row.line, `there are more entries than the ${entries} on line ${sizeLine.line}. Mend that line`);
    if (!dense) {
      source = nodeNumber(row.cell(0), height, row.line, reading);
      target = nodeNumber(row.cell(1), width, row.line, reading);
    } else if (++source === height) {
      // An array runs down its columns; a symmetric one holds only the lower triangle.
      target++;
      source = symmetric ? target : 0;
    }
    const cell = valued ? row.cell(valueColumn) : '1';
    const value = used ? readWeight(cell, row.line) : looseNumber(cell);
    if (Number.isNaN(value) || (dense && row.count > 1))
      reading.refuse(row.line, `${quote(row.cells().join(' '))} is no entry of the matrix. Mend it`);
    if (value === 0) zeros++;
    else edges.add(source, shift + target, used ? value : 1);
  };
  await row.read(text, onRow, sizeLine.line + 1);
  if (read < entries) {
    reading.refuse(
      row.line,
      `the file ends after ${read} of the ${entries} entries on line ${sizeLine.line}. Download it again, or mend that line`,
    );
  }
  if (zeros && !dense) reading.details.push(`${formatCount(zeros, 'zero')} dropped`);
  const label = (node: number) => (shift ? (node < shift ? `L${node + 1}` : `R${node - shift + 1}`) : String(node + 1));
  return {
    format: 'mtx',
    kind: `${shift ? 'bipartite ' : ''}Matrix Market`,
    nodeCount: shift + width,
    labels: Array.from({ length: shift + width }, (_, node) => label(node)),
    ...(symmetric ? { edges: new EdgeBuffer(0, weighted), twoWay: edges, directed: false } : { edges }),
    counts,
    weightNames,
  };
}
