import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from '../../src/base/json.ts';
import { parseList, parseNumber } from '../../src/base/parse.ts';
import { Status } from '../../src/cli/progress.ts';

test('a list gives back any items that are quoted', () => {
  const property = fc.property(fc.array(fc.string({ minLength: 1 }), { minLength: 1 }), (items) => {
    expect(parseList(items.map((item) => `"${item.replaceAll('"', '""')}"`).join(', '))).toEqual(items);
  });
  fc.assert(property, { seed: 1 });
  expect(parseList('007, New York')).toEqual(['007', 'New York']);
  expect(() => parseList('a,')).toThrow(/empty/);
});

test.each(['', '0,5', '0x10', '1e999', '5%', 'NaN'])('"%s" is no number', (text) => {
  expect(() => parseNumber(text)).toThrow(/Give a number/);
});

test('JSON is read as editors save it, and a fault names its line', () => {
  for (const bytes of [
    Buffer.from('\ufeff["é"]'),
    Buffer.from('\ufeff["é"]', 'utf16le'),
    Buffer.from('["é"]', 'latin1'),
  ]) {
    expect(parseJson(bytes, 'a.json')).toEqual(['é']);
  }
  expect(() => parseJson(Buffer.from('{\n"a": 1,\n}'), 'a.json')).toThrow(/a.json, line 3/);
});

function progressOutput(isTTY) {
  let [text, now] = ['', 0];
  const status = new Status({ isTTY, write: (more) => (text += more) }, () => now);
  for (; now <= 25_000; now += 1000) status.progress(now / 40_000);
  status.note('done');
  return text;
}

test('progress is plain lines without a terminal', () => {
  expect(progressOutput(false)).toBe('Simulating: 25%, 30 s left\nSimulating: 50%, 20 s left\ndone\n');
});

test('progress is a bar on a terminal, which a note wipes', () => {
  expect(progressOutput(true).split('\r').slice(-2)).toEqual([
    `Simulating ${'█'.repeat(15)}${'░'.repeat(9)} 62%, 15 s left\x1b[K`,
    '\x1b[Kdone\n',
  ]);
});
