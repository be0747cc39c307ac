import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Dictionary } from '../../shared/data/table/dictionary.ts';
import { Table } from '../../shared/data/table/table.ts';
import { compileStages } from '../../shared/stages/compile.ts';
import { fitInMemory } from '../../shared/stages/fit.ts';
import { hasReferenceData, referenceFile } from '../support/files.ts';
import { cellsOf, tableOf } from '../support/tables.ts';
import { faultOf, fitAndApply, fitSharded, outputOf, pipe, range } from './support.ts';

const RUNS = { seed: 1, numRuns: 150 };
const texts = (cells) => tableOf({ text: ['string', cells] });
const tokenizer = pipe('Tokenizer', 'text', 'words');
const buckets = (cells, params) =>
  outputOf('out', [tokenizer, pipe('HashingTF', 'words', 'out', params)], texts(cells)).flatMap(
    (vector) => vector.indices,
  );

const ASCII = [...'abAZ@[`{_09.  \t\n\v\f\r!\x7f'];
const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...ASCII), maxLength: 30 }),
  fc.string({ unit: fc.constantFrom(...ASCII, ...'\0\x1féÉİΣ\u00a0😀'), maxLength: 30 }),
);
const column = fc
  .tuple(fc.array(fc.option(text), { minLength: 1 }), fc.constantFrom(1, 3))
  .map(([cells, copies]) => range(copies).flatMap(() => cells));

function javaSplit(cell) {
  if (!cell) return [''];
  const words = cell.toLowerCase().split(/[ \t\n\v\f\r]/);
  while (words.at(-1) === '') words.pop();
  return words;
}

describe('Tokenizer', () => {
  test('keeps leading and inner empty words, and takes null as empty text', () => {
    expect(outputOf('words', [tokenizer], texts(['a  B', '', ' ', ' a ', 'a\u00a0b', null]))).toEqual([
      ['a', '', 'b'],
      [''],
      [],
      ['', 'a'],
      ['a\u00a0b'],
      [''],
    ]);
  });

  test('splits bytes as Java splits strings', () => {
    const check = (cells) => {
      expect(outputOf('words', [tokenizer], texts(cells))).toEqual(cells.map(javaSplit));
    };
    fc.assert(fc.property(column, check), RUNS);
    check(['Ab '.repeat(400_000), 'c', range(5000).join(' ')]);
  });
});

describe('HashingTF', () => {
  test("gives Spark's buckets", () => {
    expect(buckets(['a', 'b', 'c'], { numFeatures: 10 })).toEqual([7, 5, 8]);
    expect(buckets(['a', 'b', 'c'], { numFeatures: 10, spark2Hash: true })).toEqual([0, 1, 2]);
    expect(buckets(['', null])).toEqual([249_180, 249_180]);
  });

  test.skipIf(!hasReferenceData)('gives the buckets that Spark 2 printed for the HVAC data', () => {
    const { spark2Buckets } = JSON.parse(
      readFileSync(referenceFile('../pipelines/expected.json'), 'utf8'),
    ).hvac;
    expect(buckets(Object.keys(spark2Buckets), { spark2Hash: true })).toEqual(Object.values(spark2Buckets));
  });

  test('gives the same straight from text as from words', () => {
    const params = fc.record({
      numFeatures: fc.constantFrom(1, 7, 64, 1000),
      binary: fc.boolean(),
      spark2Hash: fc.boolean(),
    });
    const check = (cells, params) => {
      const specs = [
        tokenizer,
        pipe('NGram', 'words', 'same', { n: 1 }),
        pipe('HashingTF', 'words', 'fused', params),
        pipe('HashingTF', 'same', 'apart', params),
      ];
      const { table } = fitAndApply(specs, texts(cells));
      expect(cellsOf(table.column('fused'))).toEqual(cellsOf(table.column('apart')));
    };
    fc.assert(fc.property(column, params, check), RUNS);
  });

  test('reads a dictionary that starts inside its buffer', () => {
    const bytes = new TextEncoder().encode('xxxxxa bxx').subarray(2);
    const dictionary = Dictionary.ofUtf8({ bytes, offsets: Uint32Array.of(3, 6) });
    const table = new Table(1, [['text', { type: 'string', codes: Int32Array.of(0), dictionary }]]);
    const specs = [tokenizer, pipe('HashingTF', 'words', 'out', { numFeatures: 10 })];
    expect(outputOf('out', specs, table)).toEqual([{ size: 10, indices: [5, 7], values: [1, 1] }]);
  });
});

test("RegexTokenizer's table for ASCII agrees with the regular expression", () => {
  const params = fc.record({
    pattern: fc.constantFrom('\\s+', '\\W+', '\\w+', '[a-z0-9]+', '[^\\p{L}_]+', '\\p{Lu}+', '[\\[.]+'),
    gaps: fc.boolean(),
    toLowercase: fc.boolean(),
    minTokenLength: fc.integer({ min: 1, max: 3 }),
  });
  const check = (cells, params) => {
    const wrapped = { ...params, pattern: `(?:${params.pattern})` };
    const split = (each) => outputOf('out', [pipe('RegexTokenizer', 'text', 'out', each)], texts(cells));
    expect(split(params)).toEqual(split(wrapped));
  };
  fc.assert(fc.property(column, params, check), RUNS);
});

test('a pattern that would backtrack for ever finishes', () => {
  const specs = [pipe('RegexTokenizer', 'text', 'out', { pattern: '(a+)+b', gaps: false })];
  expect(outputOf('out', specs, texts(['a'.repeat(5000)]))).toEqual([[]]);
});

test('NGram joins neighbours within a row', () => {
  const check = (cells, n) => {
    const expected = cells
      .map(javaSplit)
      .map((words) =>
        range(Math.max(0, words.length - n + 1)).map((at) => words.slice(at, at + n).join(' ')),
      );
    expect(outputOf('out', [tokenizer, pipe('NGram', 'words', 'out', { n })], texts(cells))).toEqual(
      expected,
    );
  };
  fc.assert(fc.property(column, fc.integer({ min: 1, max: 4 }), check), RUNS);
});

test('CountVectorizer counts a row once for a term that it holds under two entries', () => {
  const split = pipe('RegexTokenizer', 'text', 'words', { pattern: ',' });
  const specs = [
    split,
    pipe('NGram', 'words', 'grams'),
    pipe('CountVectorizer', 'grams', 'out', { minDF: 2 }),
  ];
  const table = texts(['a b,c,a,b c', 'x,y', 'x,y']);
  expect(fitSharded(specs, table, 3).stages[2].state.vocabulary).toEqual(['x y']);
});

test('a long text repeated in every row is refused before memory runs out', () => {
  const dictionary = Dictionary.ofStrings(['a '.repeat(100_000)]);
  const table = new Table(50_000, [['text', { type: 'string', codes: new Int32Array(50_000), dictionary }]]);
  const { apply } = compileStages(fitInMemory([tokenizer], table), table.fields);
  expect(faultOf(() => apply(table)).code).toBe('too-large');
});
