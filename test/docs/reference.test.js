import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { definitions } from '../../src/cli/definitions.ts';
import * as library from '../../src/index.ts';

const read = (page) => readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');

test('docs/commands.md has a row for each command, and for nothing else', () => {
  const listed = [...read('commands.md').matchAll(/^\| `([a-z]+)` +\|/gm)].map(([, name]) => name);
  expect(listed.sort()).toEqual(definitions.map(({ name }) => name).sort());
});

test('the tables of docs/library.md name every export', () => {
  const tables = read('library.md').match(/^\|.*/gm).join('\n');
  expect(Object.keys(library).filter((name) => !new RegExp(`\`${name}[\`(]`).test(tables))).toEqual([]);
});
