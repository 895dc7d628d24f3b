import { withFile } from './archives.ts';
import { type NamedData, nameOf } from './bytes.ts';
import { findHeading } from './header.ts';
import { numberReader } from './numbers.ts';
import { Reading, type ReadOptions } from './reading.ts';
import { RowScanner } from './rows.ts';
import { columnOf, type Row, sampleTable } from './sample.ts';
import { Text } from './text.ts';

export interface Table {
  /** For messages. */
  readonly name: string;
  /** Present if the first row is a comment of names, or words above a column of numbers. */
  readonly header?: string[];
  readonly rows: Row[];
  /** A column as numbers, with either decimal mark; NaN where a cell is no number. */
  numbers(column: number): number[];
}

/**
 * Reads a whole table as people save them: compressed, in any of the encodings and with any of the separators that
 * edge tables may have.
 * @param isHeader Knows a header by its names, where no column of numbers would show it.
 */
export function readTable(
  source: string | NamedData,
  options: ReadOptions = {},
  isHeader?: (names: string[], below: Row[]) => boolean,
): Promise<Table> {
  const reading = new Reading(nameOf(source), options);
  return withFile(source, reading, async ({ bytes }) => {
    const text = await Text.open(bytes, reading);
    const sample = sampleTable(text, reading, (names) => isHeader?.(names, []) ?? false);
    const { names, body } = findHeading(sample, reading, isHeader);
    const rows: Row[] = [];
    const scanner = new RowScanner(sample.dialect, reading);
    if (body.length)
      await scanner.read(text, () => rows.push({ line: scanner.line, cells: scanner.cells() }), body[0].line);
    const numbers = (column: number) => {
      const cells = columnOf(rows, column);
      const read = numberReader(reading, cells.slice(0, 10_000), sample.dialect.separator);
      return cells.map((cell, index) => read(cell, rows[index].line));
    };
    return { name: reading.name, header: names, rows, numbers };
  });
}
