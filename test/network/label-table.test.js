import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LabelTable } from '../../src/network/formats/label-table.ts';

function expectNumbered(labels) {
  const table = new LabelTable();
  const places = labels.map((label) => table.request(`<${label}>`, 1, label.length + 1));
  const distinct = [...new Set(labels)];
  const expected = new Map(distinct.map((label, number) => [label, number]));
  const numbers = table.numbers();
  expect(places.map((place) => numbers[place])).toEqual(labels.map((label) => expected.get(label)));
  expect(table.labelMaker()()).toEqual(distinct);
  expect(table.number(labels.at(-1))).toBe(expected.get(labels.at(-1)));
}

test('labels are numbered as a Map numbers them, whatever their characters', () => {
  // U+6161 has the bytes of "aa", and a NUL those of padding.
  const label = fc.string({ unit: fc.constantFrom(...'a\0ÿĀ慡𝄞\ud800\uffff'), maxLength: 9 });
  fc.assert(fc.property(fc.array(label, { minLength: 1, maxLength: 700, size: 'max' }), expectNumbered), {
    seed: 1,
    numRuns: 40,
  });
});

test('labels stay apart when there are enough to share a hash, and when they are very long', () => {
  // Among 300,000 labels, about ten pairs have the same 32-bit hash.
  const many = Array.from({ length: 300_000 }, (_, at) => `person.${at}@example.org`);
  expectNumbered([...many, 'x'.repeat(200_001), 'Ā'.repeat(9000), ...many.slice(0, 1000)]);
});
