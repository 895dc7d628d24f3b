import { isNumber, looseNumber } from './numbers.ts';
import { columnOf, isNumeric, type Row, type Sample, widthOf } from './sample.ts';

const DATE = /^(\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{2,4}|\d\d?:\d\d)/;
/** Rows this wide, all of numbers and without a header, are no edge table. */
const WIDEST_EDGE_ROW = 8;

/** What the first columns of a table without a header are: `i j ...`, `t i j ...`, or undefined if it could be either. */
export function leadingColumns(rows: readonly Row[]): 'edges' | 'contacts' | undefined {
  const width = widthOf(rows);
  const full = rows.filter(({ cells }) => cells.length >= 3);
  if (width < 3 || full[0].cells[2].startsWith('{')) return 'edges';
  // numpy writes whole numbers as 1.0 or 1e+00. If only the third column has points, that shows it to be weights.
  const pointed = kindOf(columnOf(full, 1)) === 'fraction';
  const plain = (cell: string) => (pointed && isNumber(cell) ? String(looseNumber(cell)) : cell);
  const [a, b, c] = [0, 1, 2].map((column) => columnOf(full, column).map(plain));
  const [kindA, kindB, kindC] = [a, b, c].map(kindOf);
  // Fractions, or only zeros and ones, are values: this may be a damaged matrix.
  if (kindB === 'fraction' || (full.length > 3 && [...a, ...b].every((cell) => cell === '0' || cell === '1')))
    return undefined;
  if (kindB !== kindC) {
    if (kindA === kindB) return 'edges';
    return kindA !== 'date' && kindC === 'fraction' ? 'edges' : undefined;
  }
  if (kindB !== 'whole') {
    if (kindA !== kindB)
      return kindA !== 'word' && (kindA === 'date' || isSorted(a)) && likeness(b, c) > 0.15 ? 'contacts' : undefined;
    // Three words: two nodes and a kind of edge, if the third is never a node and takes few values.
    const kinds = new Set(c).size <= full.length / 3 && likeness(a, c) + likeness(b, c) === 0;
    return width === 3 && kinds && likeness(a, b) > 0.1 ? 'edges' : undefined;
  }
  if (kindA === 'date' || kindA === 'fraction') return kindA === 'date' || isSorted(a) ? 'contacts' : undefined;
  return kindA === 'whole' ? amongWholeNumbers(a, b, c, width > 3 ? columnOf(full, 3) : undefined) : undefined;
}

/** Two columns of nodes draw on one set of values; a clock runs forwards, in even steps or far from the ids. */
function amongWholeNumbers(a: string[], b: string[], c: string[], fourth?: string[]) {
  const share = (test: (row: number) => boolean) => a.filter((_, row) => test(row)).length / a.length;
  const [ab, bc] = [likeness(a, b), likeness(b, c)];
  const [loops, selfContacts] = [share((row) => a[row] === b[row]), share((row) => b[row] === c[row])];
  const times = [...new Set(a)].map(Number);
  const largestId = [...b, ...c].reduce((most, id) => Math.max(most, Number(id)), 0);
  const step = times.reduce((divisor, time) => greatestCommonDivisor(divisor, Math.abs(time - times[0])), 0);
  const clock = (step >= 5 && times.length > 2) || times.every((time) => time > 2 * largestId);
  const repeats = 1 - new Set(b.map((id, row) => `${id} ${c[row]}`)).size / a.length;
  const possible = selfContacts < 0.005 && (new Set(c).size > 1 || clock);
  if (!possible) return clock && selfContacts < 0.05 && ab < 0.1 && bc > 0.5 ? undefined : 'edges';
  if (bc >= 0.25 && bc > 2 * ab && (clock || (isSorted(a) && repeats > 0.3 && new Set(c).size > 10))) return 'contacts';
  if ((clock && ab < 0.1 && times.length > 1) || (bc >= 0.4 && repeats > 0.3)) return undefined;
  // An adjacency list of a regular network.
  if (fourth && new Set(a).size === a.length && bc >= 0.5 && likeness(c, fourth) >= 0.5) return undefined;
  if (bc < 0.2 && (ab > bc || a.length > 20)) return 'edges';
  const ascending = share((row) => Number(a[row]) < Number(b[row]));
  const oneWayRound = a.length >= 6 && (ascending === 1 || ascending === 0) && ab >= 0.25;
  if (loops === 0 && (oneWayRound || ab > 1.25 * bc)) return 'edges';
  return !isSorted(a) && ab >= 0.8 * bc ? 'edges' : undefined;
}

function kindOf(cells: string[]): 'whole' | 'fraction' | 'date' | 'word' {
  const some = cells.slice(0, 2000);
  if (some.every((cell) => DATE.test(cell))) return 'date';
  if (some.filter(isNumber).length <= some.length / 2) return 'word';
  return some.some((cell) => isNumber(cell) && !/^-?\d+$/.test(cell)) ? 'fraction' : 'whole';
}

function isSorted(cells: string[]): boolean {
  const falls = cells.filter((cell, row) => row > 0 && looseNumber(cell) < looseNumber(cells[row - 1])).length;
  return falls <= cells.length / 200;
}

/** From 0 to 1: the mean of the overlap of two columns' values and, for numbers, that of their ranges. */
function likeness(first: string[], second: string[]): number {
  const [x, y] = [new Set(first), new Set(second)];
  const shared = [...x].filter((value) => y.has(value)).length;
  const overlap = shared / (x.size + y.size - shared);
  const [[lowX, highX], [lowY, highY]] = [x, y].map((values) => {
    const sorted = Float64Array.from(values, Number).filter(Number.isFinite).sort();
    return [sorted[0], sorted[sorted.length - 1] + 1];
  });
  const ranges = (Math.min(highX, highY) - Math.max(lowX, lowY)) / (Math.max(highX, highY) - Math.min(lowX, lowY));
  return Number.isNaN(ranges) ? overlap : (overlap + Math.max(0, ranges)) / 2;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b >= 1 && Number.isFinite(b) ? greatestCommonDivisor(b, a % b) : a;
}

/** Whether these rows, below any header, are an adjacency matrix. */
export function looksLikeMatrix(rows: readonly Row[], complete: boolean): boolean {
  const labelled = !isNumeric(columnOf(rows, 0));
  const values = rows.slice(0, 200).map(({ cells }) => cells.slice(labelled ? 1 : 0, 200));
  const width = widthOf(rows) - (labelled ? 1 : 0);
  const usual = widthOf(rows);
  const even = rows.filter(({ cells }) => cells.length !== usual).length <= Math.max(1, rows.length / 10);
  if (width < 2 || !even || !isNumeric(values.flat())) return false;
  const numbers = values.map((cells) => cells.map(looseNumber));
  const binary = numbers.every((row) => row.every((value) => value === 0 || value === 1));
  if (!complete || rows.length !== width) {
    const zeros = numbers.filter((row) => row.indexOf(0) < row.lastIndexOf(0)).length > numbers.length / 2;
    return (binary && width > 2 && rows.length > 2) || (width > WIDEST_EDGE_ROW && (zeros || width > 50));
  }
  const hollow = numbers.every((row, index) => row[index] === 0);
  const symmetric = numbers.every((row, i) => row.every((value, j) => value === numbers[j]?.[i]));
  if (width === 2) return hollow && symmetric;
  return hollow || binary || (width > 3 && symmetric) || width > 5;
}

/** Whether each row is a node and its neighbours. */
export function looksLikeAdjacency({ rows, comments, complete }: Sample): boolean {
  const heads = new Set(rows.map(({ cells }) => cells[0]));
  if (heads.size < rows.length || rows.some(({ cells }) => cells.at(-1)?.startsWith('{'))) return false;
  if (rows.every(({ cells }) => /^[^:]+:(\s|$)/.test(cells[0]) || cells[1] === ':')) return true;
  // networkx stamps its adjacency lists with the time.
  if (comments.some(({ text }) => /^GMT \w{3} /.test(text))) return true;
  const usual = widthOf(rows);
  const widths = new Set(rows.map(({ cells }) => cells.length));
  if (widths.size < 3 || rows.filter(({ cells }) => cells.length === usual).length > 0.8 * rows.length) return false;
  const neighbours = rows.flatMap(({ cells }) => cells.slice(1));
  if (neighbours.every((cell) => /^\d+$/.test(cell)))
    return !complete || Math.max(...widths) > 3 || neighbours.every((cell) => heads.has(cell));
  return complete && neighbours.filter((cell) => heads.has(cell)).length >= 0.8 * neighbours.length;
}
