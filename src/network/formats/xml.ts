import { SaxesParser } from 'saxes';
import { LIMITS } from '../limits.ts';
import type { Value } from './attributes.ts';
import { isNumber, looseNumber } from './numbers.ts';
import type { Reading } from './reading.ts';
import type { Text } from './text.ts';

/** Names of elements and attributes are in lower case, and an element's has no prefix. */
export interface Element {
  readonly name: string;
  readonly attributes: Partial<Record<string, string>>;
  readonly line: number;
  readonly parent?: Element;
  /** The text directly inside it, complete when it closes. */
  text: string;
  /** What its children have to say about it. */
  readonly fields: Map<string, Value>;
}

export interface Visitor {
  open(element: Element): void;
  close(element: Element): void;
}

/** Streams the elements of a document. Only XML's own five entities are known, so nothing is ever loaded or expanded. */
export async function walkXml(text: Text, reading: Reading, visitor: Visitor): Promise<void> {
  const parser = new SaxesParser();
  const leading = /^\s*/.exec(text.sample)?.[0] ?? '';
  const line = () => parser.line + leading.split('\n').length - 1;
  let current: Element | undefined;
  let depth = 0;
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    const remedy = cause.includes('entity')
      ? 'Write the character itself, and & as &amp;'
      : 'Mend it, or download it again';
    reading.refuse(line(), `the XML is broken or cut short (${cause}). ${remedy}`);
  });
  parser.on('opentag', (tag) => {
    if (++depth > LIMITS.nesting)
      reading.refuse(line(), `elements are nested more than ${LIMITS.nesting} deep. Flatten them`);
    const attributes: Element['attributes'] = tag.attributes;
    for (const name in attributes) attributes[name.toLowerCase()] ??= attributes[name];
    const name = tag.name.slice(tag.name.indexOf(':') + 1).toLowerCase();
    current = { name, attributes, line: line(), parent: current, text: '', fields: new Map() };
    visitor.open(current);
  });
  const onText = (piece: string) => {
    if (current && current.text.length < LIMITS.cell) current.text += piece;
  };
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('closetag', () => {
    depth--;
    if (current) visitor.close(current);
    current = current?.parent;
  });
  let skip = leading.length;
  for await (const piece of text.pieces()) {
    parser.write(piece.slice(skip));
    skip = 0;
  }
  parser.close();
}

/** A declared attribute of nodes or edges. */
export interface Key {
  readonly name: string;
  readonly type?: string;
  fallback?: Value;
}

/** Text as its declared type. What does not fit the type stays text, as does a number too long to hold exactly. */
export function typedValue(text: string, type = 'string'): Value {
  const trimmed = text.trim();
  if (/^bool/i.test(type) && /^(true|false|0|1)$/i.test(trimmed)) return /^(true|1)$/i.test(trimmed);
  if (!/^(int|integer|long|float|double|short|byte)$/i.test(type)) return text;
  if (/^(nan)?$/i.test(trimmed)) return null;
  const inexact = /^(int|long)/i.test(type) && !Number.isSafeInteger(Number(trimmed));
  return isNumber(trimmed) && !inexact ? looseNumber(trimmed) : text;
}

/** An element's fields, with the defaults of those that it lacks. */
export function withDefaults({ fields }: Element, keys: Iterable<Key>): Map<string, Value> {
  for (const { name, fallback } of keys) if (fallback !== undefined && !fields.has(name)) fields.set(name, fallback);
  return fields;
}
