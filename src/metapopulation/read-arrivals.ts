import { InputError } from '../base/errors.ts';
import { readTable } from '../network/formats/table.ts';
import { quote } from '../network/wording.ts';
import type { Observation } from './origin.ts';

const DATE = /^\d{4}-\d\d-\d\d$/;
const MISSING = /^(|NA|N\/A|NaN|null)$/i;
const COLUMN_NAMES = [/^(place|node|label)$/i, /^(arrival|time|date|day)$/i];
const DAY_MILLISECONDS = 86_400_000;

export interface ArrivalTable {
  readonly observations: Observation[];
  /** If the table holds dates: the one that is time 0. Times are then days. */
  readonly firstDate?: string;
  /** Rows with no time. */
  readonly skipped: number;
}

/** Reads a table of two columns, a place and a time, or any whose header names those two. */
export async function readArrivals(path: string): Promise<ArrivalTable> {
  // Only the first row can be a header: a mistyped time further down must not turn the rows above it into titles.
  const { rows, numbers } = await readTable(path, { header: false });
  const top = rows[0]?.cells ?? [];
  const named = COLUMN_NAMES.map((pattern) => top.findIndex((name) => pattern.test(name)));
  const isNamed = !named.includes(-1);
  const [placeColumn, timeColumn] = isNamed ? named : [0, 1];
  const hasHeader = /^\p{L}/u.test(top[timeColumn] ?? '') && !MISSING.test(top[timeColumn]);
  const wide = rows.find(({ cells }) => cells.length > (isNamed ? top.length : 2));
  if (wide) {
    throw new InputError(
      `${path}, line ${wide.line}: there are ${wide.cells.length} cells. Give two columns, a place and a time, ` +
        'or a header that names the columns "place" and "time".',
    );
  }
  const texts = rows.map(({ cells }) => cells[timeColumn]?.trim() ?? '');
  const firstDate: string | undefined = texts.filter(isDate).sort()[0];
  const daysAfter = (first: string) => (text: string) =>
    isDate(text) ? (Date.parse(text) - Date.parse(first)) / DAY_MILLISECONDS : Number.NaN;
  const times = firstDate ? texts.map(daysAfter(firstDate)) : numbers(timeColumn);
  const observations = rows.flatMap(({ line, cells }, row) => {
    if ((hasHeader && row === 0) || MISSING.test(texts[row])) return [];
    if (Number.isFinite(times[row])) return [{ place: cells[placeColumn], time: times[row] }];
    throw new InputError(
      `${path}, line ${line}: ${quote(texts[row])} is not a ${firstDate ? 'date' : 'number'}. ` +
        'Give every time as a number, or every time as a date such as 2009-04-23.',
    );
  });
  return { observations, firstDate, skipped: rows.length - Number(hasHeader) - observations.length };
}

/** `Date.parse` alone would take 30 February for a day in March. */
function isDate(text: string): boolean {
  return DATE.test(text) && new Date(text).toJSON()?.startsWith(text) === true;
}
