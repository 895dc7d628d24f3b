import { decodeHTMLStrict } from 'entities/decode';
import { LIMITS } from '../limits.ts';
import { quote } from '../wording.ts';
import { GraphBuilder } from './graph-builder.ts';
import { isNumber, looseNumber } from './numbers.ts';
import type { Draft, Reading } from './reading.ts';
import type { Text } from './text.ts';

/** A list that is open: `key [ ...`. */
interface List {
  readonly key: string;
  readonly line: number;
  readonly fields: Map<string, string | number>;
}

const KEYWORD = /^(id|label|source|target|directed|x|y)$/i;

/** The Graph Modelling Language. Nodes go by their labels, if all have distinct ones, else by their ids. */
export async function readGml(text: Text, reading: Reading): Promise<Draft> {
  const builder = new GraphBuilder(reading);
  const open: List[] = [];
  let graphs = 0;
  let key: string | undefined;
  const close = ({ key: kind, line, fields }: List) => {
    const take = (name: string) => {
      const value = fields.get(name);
      fields.delete(name);
      return value === undefined ? undefined : String(value);
    };
    const parent = open.at(-1);
    if (kind === 'graph' && !parent) {
      if (++graphs > 1) reading.refuse(line, 'a second graph starts here. Save each in a file of its own');
      builder.directed = /^(1|true)$/i.test(take('directed') ?? '');
    } else if (parent?.key === 'graph' && kind === 'node') builder.describe(builder.node(take('id'), line), fields);
    else if (parent?.key === 'graph' && kind === 'edge') {
      const directed = take('directed');
      builder.edge(take('source'), take('target'), fields, line, directed ? /^(1|true)$/i.test(directed) : undefined);
    } else if (parent?.key === 'node' && kind === 'graphics') {
      for (const [name, value] of fields) if (name === 'x' || name === 'y') parent.fields.set(name, value);
    }
  };
  await tokenise(text, reading, (token, line) => {
    if (key === undefined) {
      if (token === ']') close(open.pop() ?? reading.refuse(line, 'this ] closes nothing. Remove it'));
      else if (/^[\p{L}_]/u.test(token)) key = token;
      else reading.refuse(line, `${quote(token)} stands where a key should. Put text with spaces in quotes`);
      return;
    }
    const name = KEYWORD.test(key) ? key.toLowerCase() : key;
    if (token === ']')
      reading.refuse(line, `${quote(key)} has no value. Give it one, and put text with spaces in quotes`);
    if (token !== '[') open.at(-1)?.fields.set(name, tokenValue(token, /^(id|label|source|target)$/.test(name)));
    else if (open.push({ key: key.toLowerCase(), line, fields: new Map() }) > LIMITS.nesting) {
      reading.refuse(line, `lists are nested more than ${LIMITS.nesting} deep. Flatten them`);
    }
    key = undefined;
  });
  const unclosed = open.at(-1);
  if (unclosed)
    reading.refuse(unclosed.line, `the file ends inside this ${unclosed.key}. It may be cut short; download it again`);
  if (graphs === 0)
    reading.refuse(undefined, 'a GML file needs a list "graph [ ... ]". Add it, or give another --format');
  return builder.finish('gml', 'GML', 'label');
}

/** Names stay text, so that long and zero-padded ones keep their digits. */
function tokenValue(token: string, isName: boolean): string | number {
  if (!token.startsWith('"')) return !isName && isNumber(token) ? looseNumber(token) : token;
  const text = token.slice(1, -1);
  return text.includes('&') ? decodeHTMLStrict(text) : text;
}

async function tokenise(text: Text, reading: Reading, onToken: (token: string, line: number) => void): Promise<void> {
  const pattern = /\n|#.*|```.*|"[^"]*"?|[[\]]|[^\s[\]"]+/g;
  let line = 1;
  let openString = '';
  for await (const block of text.blocks()) {
    const joined = openString + block;
    openString = '';
    for (const [token] of joined.matchAll(pattern)) {
      if (token === '\n') line++;
      else if (token.startsWith('"')) {
        if (token.endsWith('\n')) openString = token;
        else {
          onToken(token, line);
          if (token.includes('\n')) line += token.split('\n').length - 1;
        }
      } else if (token[0] !== '#' && token[0] !== '`') onToken(token, line);
    }
    if (openString.length > LIMITS.cell) break;
  }
  if (openString) reading.refuse(line, 'a quote opens here and never closes. The file may be cut short');
}
