import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readCells } from '../../../../shared/data/formats/cells/read.ts';
import { infer, readAs, toCells } from './support.ts';

test('the usual spellings are null, but words that may be categories are not', () => {
  const { values } = infer(['red', '', 'NA', 'N/A', 'NULL', ' null ', '\\N', 'None', '-', 'Null', ' ']);
  expect(values).toEqual(['red', null, null, null, null, null, null, 'None', '-', 'Null', ' ']);
});

test.each([
  [
    ['DE', 'NA', 'NULL'],
    ['DE', 'NA', null],
  ],
  [
    ['EMEA', 'NA'],
    ['EMEA', 'NA'],
  ],
  [
    ['Y', 'NA'],
    ['Y', null],
  ],
  [
    ['YES', 'NO', 'NA'],
    ['YES', 'NO', null],
  ],
  [
    ['TV', 'a note of several words', 'NA'],
    ['TV', 'a note of several words', null],
  ],
])('NA in %j', (texts, values) => {
  expect(infer(texts).values).toEqual(values);
});

test('nullValues takes the place of the usual spellings', () => {
  expect(infer(['a', 'NA', '?', ''], { nullValues: ['?'] }).values).toEqual(['a', 'NA', null, null]);
});

test('a column with no values is text', () => {
  expect(infer(['', 'NA'])).toMatchObject({ type: 'string', values: [null, null] });
  expect(infer([]).type).toBe('string');
});

test('padding goes where it is layout, and stays where it is data', () => {
  expect(infer([' red', ' green', ' ']).values).toEqual(['red', 'green', null]);
  expect(infer(['red  ', 'green']).values).toEqual(['red', 'green']);
  expect(infer([' red', 'green']).values).toEqual([' red', 'green']);
  expect(infer([' red', 'blue', 'green']).values).toEqual([' red', 'blue', 'green']);
});

test('only true and false make a boolean, though a declared one takes more', () => {
  expect(infer(['true', 'FALSE', ' True', 'NA']).values).toEqual([true, false, true, null]);
  expect(infer(['yes', 'no']).type).toBe('string');
  expect(infer(['Y', 'no', '1', 'maybe'], { types: { x: 'boolean' } })).toMatchObject({
    values: [true, false, true, null],
    unreadable: [3],
  });
});

test('any text comes back as it was', () => {
  const text = fc.oneof(
    fc.constantFrom('a', 'b', ''),
    fc.string({ unit: 'binary', maxLength: 90, size: 'max' }),
  );
  fc.assert(
    fc.property(fc.array(text), (texts) => {
      expect(readAs(texts, { type: 'string' }).values).toEqual(texts.map((cell) => cell || null));
    }),
    { seed: 1 },
  );
});

test('categories share entries, and a column of ids survives outgrowing the table', () => {
  const repeating = (distinct) => Array.from({ length: 20_000 }, (_, row) => `id${row % distinct}`);
  const { column } = readCells(toCells(repeating(300)), { name: 'x', type: 'string' });
  expect(column.dictionary.size).toBe(300);
  expect(infer(repeating(9000)).values).toEqual(repeating(9000));
});
