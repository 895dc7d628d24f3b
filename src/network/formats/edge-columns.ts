import { quote } from '../wording.ts';
import { folded, namedEnds, TIME_NAME, WEIGHT_NAME } from './column-names.ts';
import { leadingColumns } from './evidence.ts';
import { findColumn, type Heading, recurs, refuseColumn } from './header.ts';
import { looseNumber } from './numbers.ts';
import { isOwnWeight, isRowCount, type Reading, refuseWeight } from './reading.ts';
import { columnOf, isNumeric, widthOf } from './sample.ts';

/** Columns are counted from 0. */
export interface Roles {
  source: number;
  target: number;
  weight?: number;
  time?: number;
}

const ROLES: [keyof Roles, RegExp][] = [
  ['source', /^(i|u|source|from)$/i],
  ['target', /^(j|v|target|to)$/i],
  ['weight', /^(w|weight)$/i],
  ['time', /^(t|time)$/i],
];
/** Unix times have had nine digits since 1973. */
const EARLIEST_TIMESTAMP = 1e8;

export function tableWidth({ names, body }: Heading): number {
  return names?.length ?? widthOf(body);
}

/** Which column holds what: from `--columns`, else the header, else the values. */
export function findRoles(heading: Heading, reading: Reading, sourceFirst: boolean): Roles {
  const { columns, format } = reading.options;
  const { names, body } = heading;
  const roles = columns
    ? givenRoles(columns, heading, reading)
    : foundRoles(heading, reading, sourceFirst || format === 'edges');
  const free = (column: number) => column >= 0 && !Object.values(roles).includes(column);
  const named = (pattern: RegExp) =>
    names?.findIndex((name, column) => free(column) && pattern.test(folded(name))) ?? -1;
  if (free(named(WEIGHT_NAME))) roles.weight ??= named(WEIGHT_NAME);
  if (free(named(TIME_NAME))) roles.time ??= named(TIME_NAME);
  if (!names && !columns && free(2) && isNumeric(columnOf(body, 2))) {
    const times = columnOf(body, 2).every((cell) => looseNumber(cell) > EARLIEST_TIMESTAMP);
    roles[times ? 'time' : 'weight'] = 2;
  }
  return roles;
}

function foundRoles({ names, body }: Heading, reading: Reading, sourceFirst: boolean): Roles {
  const ends = names && namedEnds(names);
  if (ends) return { source: ends[0], target: ends[1] };
  if (reading.options.format === 'contacts') return { time: 0, source: 1, target: 2 };
  const aside = (name: string) => [/^(unnamed0)?$/, WEIGHT_NAME, TIME_NAME].some((p) => p.test(folded(name)));
  const rest = names?.flatMap((name, column) => (aside(name) ? [] : [column]));
  if (rest?.length === 2) return { source: rest[0], target: rest[1] };
  const leading = sourceFirst ? 'edges' : leadingColumns(body);
  if (leading === 'contacts') return { time: 0, source: 1, target: 2 };
  const [{ line, cells }] = body;
  if (leading === 'edges') {
    const ends = cells.slice(0, 2);
    const checked = names || reading.options.header === false || body.length < 3;
    if (!checked && ends.every((cell) => /^\D{3,}$/.test(cell)) && !recurs(ends, body.slice(1))) {
      reading.notes.push(
        `Line ${line}, ${quote(ends.join(' '))}, was read as an edge. If it is a header, give --header.`,
      );
    }
    return { source: 0, target: 1 };
  }
  const remedy = cells.slice(0, 3).every((cell) => /^\d+$/.test(cell))
    ? 'Give --columns i,j,w for two nodes and a weight, --columns t,i,j for a time and two nodes, or --format adjacency'
    : 'Name them by header or number, as in --columns 1,2. If names have spaces, put them in quotes';
  const cause = `it is not clear which columns of ${quote((names ?? cells).join(' | '))} hold an edge's two nodes`;
  return reading.refuse(line, `${cause}. ${remedy}`, 'columns');
}

/** Three spellings: `source=3,target=5`; the columns of the source, target and weight; or each column's role in turn. */
function givenRoles(columns: string, heading: Heading, reading: Reading): Roles {
  const { names } = heading;
  const width = Math.max(tableWidth(heading), widthOf(heading.body));
  const items = columns.split(',').map((item) => item.trim());
  const roleOf = (word: string) => ROLES.find(([, pattern]) => pattern.test(word))?.[0];
  const column = (reference: string) =>
    findColumn(reference, names, width) ?? refuseColumn(reading, 'columns', reference, names, width);
  const inHeader = items.every((item) => findColumn(item, names, 0) !== undefined);
  const inTurn = items.some((item) => roleOf(item) === 'source') && items.some((item) => roleOf(item) === 'target');
  let pairs: [keyof Roles | undefined, number][];
  if (items.every((item) => item.includes('='))) {
    pairs = items
      .map((item) => item.split(/\s*=\s*(.*)/s))
      .map(([role, reference]) => [roleOf(role), column(reference)]);
  } else if (inTurn && !(inHeader && items.length === 2)) {
    pairs = items.flatMap((item, index) =>
      roleOf(item) ? [[roleOf(item), column(inHeader ? item : String(index + 1))]] : [],
    );
  } else pairs = items.map((item, index) => [index < 3 ? ROLES[index][0] : undefined, column(item)]);
  const roles: Partial<Roles> = Object.fromEntries(pairs);
  const distinct = new Set(Object.values(roles)).size === pairs.length && pairs.every(([role]) => role);
  if (distinct && roles.source !== undefined && roles.target !== undefined) return roles as Roles;
  const forms = '3,5 or t,i,j or source=3,target=5,weight=8';
  return reading.refuse(
    undefined,
    `--columns ${quote(columns)} must give a source and a target, once each, as in ${forms}`,
    'columns',
  );
}

/** Where `--weight` finds its values: a column, a key in networkx's dictionaries, or the count of rows. */
export function findWeights(heading: Heading, roles: Roles, reading: Reading) {
  const { names, body } = heading;
  const width = tableWidth(heading);
  const isEnd = (column?: number) => column === roles.source || column === roles.target;
  const isContacts = roles.time !== undefined && roles.weight === undefined;
  const dictionaries = names ? [] : columnOf(body, 2).filter((cell) => cell.startsWith('{'));
  const keys = new Set(
    dictionaries.flatMap((cell) =>
      [...cell.matchAll(/['"](\w+)['"]:\s*(?:np\.\w+\()?[-\d.]/g)].map((match) => match[1]),
    ),
  );
  const numeric = (names ?? []).filter(
    (name, column) =>
      name && !isEnd(column) && column !== roles.time && column < 50 && isNumeric(columnOf(body, column)),
  );
  const weightNames = [...numeric, ...keys, ...(isContacts ? ['count'] : [])];
  if (!names && roles.weight !== undefined) weightNames.push(String(roles.weight + 1));
  const { weight } = reading.options;
  if (weight === undefined) return { weightNames, isContacts };
  const key = [...keys].find((name) => name.toLowerCase() === weight.toLowerCase());
  if (key) return { weightNames, isContacts, column: 2, key };
  const third = !names && width > 2 && !isEnd(2) && !isContacts && dictionaries.length === 0 ? 2 : undefined;
  const own = isOwnWeight(weight) || weight === 'w';
  const column =
    findColumn(weight, names, Math.max(width, widthOf(body))) ?? (own ? (roles.weight ?? third) : undefined);
  if (isEnd(column))
    reading.refuse(undefined, `--weight ${quote(weight)} is a column of nodes. Name another`, 'weight');
  if (column !== undefined) return { weightNames, isContacts, column };
  if (isRowCount(weight) || /^(counts?|contacts)$/i.test(weight) || (isContacts && own))
    return { weightNames, isContacts, counts: true };
  return refuseWeight(reading, weightNames);
}
