import { formatCount, quote, quoteList } from '../wording.ts';
import { isNumber } from './numbers.ts';
import type { Reading } from './reading.ts';
import { columnOf, isNumeric, type Row, type Sample, splittings, TITLE_LINES, widthOf } from './sample.ts';

/** A table's column names, if it has any, and the sampled rows below them. */
export interface Heading {
  readonly names?: string[];
  readonly body: Row[];
}

/**
 * Parts titles and the header from the data. A header may be a comment, or have another separator than the rows.
 * @param isHeader Knows a header by its names alone.
 */
export function findHeading(
  sample: Sample,
  reading: Reading,
  isHeader?: (names: string[], below: Row[]) => boolean,
): Heading {
  const { rows, lines, comments } = sample;
  const { header } = reading.options;
  if (header === false) return { body: rows };
  const width = widthOf(rows);
  const versions = ({ line, cells }: Row) => [cells, ...splittings(lines[line - 1])];
  const found = (titles: number, names: string[] | undefined, body: Row[]) => {
    if (titles) reading.details.push(`${formatCount(titles, 'title line')} skipped`);
    return { names: names && alignedWithRowNames(names, body), body };
  };
  for (const [index, row] of rows.slice(0, TITLE_LINES).entries()) {
    const below = rows.slice(index + 1);
    const known = versions(row).filter((names) => isHeader?.(names, below));
    if (known.length) return found(index, known.find((names) => names.length === width) ?? known[0], below);
    if (row.cells.every(isNumber)) break;
  }
  const titles = countTitles(sample, width);
  const [first, ...below] = rows.slice(titles);
  if (!first) return { body: [] };
  const names = versions(first).find((cells) => cells.length === width) ?? first.cells;
  if (header || standsOut(names, below)) return found(titles, names, below);
  const body = [first, ...below];
  const commented = comments
    .slice(-TITLE_LINES)
    .reverse()
    .flatMap(({ text }) => splittings(text));
  const fitting = commented.filter((cells) => cells.length === width && !cells.some(isNumber));
  // A comment is as likely to be prose, so unknown names count only when a real separator parts them.
  const last = comments.at(-1)?.text.split(sample.dialect.separator) ?? [];
  const listed = sample.dialect.separator !== ' ' && last.length === width && !last.some(isNumber) && width > 1;
  const known = fitting.find((cells) => isHeader?.(cells, body));
  return found(titles, known ?? (listed ? last.map((name) => name.trim()) : undefined), body);
}

/** Leading rows of words that do not fit the table. Among text labels, only a blank line or a header marks them off. */
function countTitles({ rows, lines }: Sample, width: number): number {
  const numeric = isNumeric(columnOf(rows.slice(Math.min(TITLE_LINES, rows.length >> 1)), 0));
  const isWords = ({ cells }: Row) => /\p{L}/u.test(cells.join('')) && !isNumber(cells[0]);
  let titles = 0;
  for (let index = 0; index < Math.min(TITLE_LINES, rows.length - 1) && isWords(rows[index]); index++) {
    const [row, next] = [rows[index], rows[index + 1]];
    const headed = next.cells.length === width && standsOut(next.cells, rows.slice(index + 2));
    if (headed) return index + 1;
    if (row.cells.length === width) break;
    const ownSeparator = splittings(lines[row.line - 1]).some((cells) => cells.length === width);
    const blankAfter = /^[\s,;]*$/.test(lines[row.line]);
    if (blankAfter || (numeric && !ownSeparator)) titles = index + 1;
  }
  return titles;
}

/** Words, one of them above a column of numbers, that do not come again below. */
function standsOut(names: string[], below: Row[]): boolean {
  // Pandas numbers unnamed columns, and leaves the name of its index empty.
  if (names.length > 1 && names.every((name, column) => name === (column ? String(column - 1) : ''))) return true;
  if (names.some(isNumber)) return false;
  const columns = names.slice(0, 50).map((_, column) => columnOf(below.slice(0, 2000), column));
  return columns.some((cells, column) => names[column] && isNumeric(cells)) && !recurs(names.slice(0, 2), below);
}

/** Whether any of these cells appears in one of the rows. */
export function recurs(cells: readonly string[], rows: readonly Row[]): boolean {
  const wanted = new Set(cells.filter(Boolean));
  return rows.some((row) => row.cells.some((cell) => wanted.has(cell)));
}

/** R writes no name above its column of row numbers. */
function alignedWithRowNames(names: string[], body: Row[]): string[] {
  const numbered =
    body.length > 0 && body.every(({ cells }) => cells.length === names.length + 1 && /^\d+$/.test(cells[0]));
  const counting = body.every(({ cells }, index) => Number(cells[0]) === index + 1);
  return numbered && counting ? ['', ...names] : names;
}

/** Whether a row has all the names in a list such as `from,to` or `key=iata,2`, which makes it the header. */
export function holdsNames(row: readonly string[], list = ''): boolean {
  const names = list
    .split(',')
    .map((item) => item.replace(/^.*=/, '').trim())
    .filter((name) => /\D/.test(name));
  return names.length > 0 && names.every((name) => findColumn(name, row) !== undefined);
}

/** The index of a column given by name, in any letter case, or by number from 1. */
export function findColumn(reference: string, names: readonly string[] = [], width = names.length): number | undefined {
  const folded = names.map((name) => name.toLowerCase());
  if (/^\d+$/.test(reference) && Number(reference) >= 1 && Number(reference) <= width) return Number(reference) - 1;
  const index = names.includes(reference) ? names.indexOf(reference) : folded.indexOf(reference.toLowerCase());
  return index < 0 ? undefined : index;
}

export function refuseColumn(
  reading: Reading,
  option: 'columns' | 'nodeColumns',
  reference: string,
  names: readonly string[] | undefined,
  width: number,
): never {
  const choices = `a number from 1 to ${width}${names ? `, or one of ${quoteList(names)}` : ''}`;
  return reading.refuse(undefined, `there is no column ${quote(reference)}. Give ${choices}`, option);
}
