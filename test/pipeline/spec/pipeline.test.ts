import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../shared/errors.ts';
import { parsePipeline } from '../../../shared/pipeline/spec/parse-pipeline.ts';
import { decodePipelineFile } from '../../../shared/pipeline/spec/pipeline-store.ts';
import { fixtureFile } from '../../support/files.ts';

const parse = (text) => parsePipeline({ path: 'p.yaml', text });
const taxi = readFileSync(fixtureFile('reference/taxi.yaml'), 'utf8');
const ASSEMBLE = '  - VectorAssembler: { inputCols: [a], outputCol: features }\n';

test.each([
  ['', 1, 'empty'],
  ['a,b\n1,2', 1, 'Is it a data file?'],
  ['label: a\nignore: id', 2, 'expected a list'],
  ['label: a\ntest: held.csv', 2, 'Known here: path, access'],
  ['lable: a', 1, 'Did you mean "label"?'],
  ['label: a\nsplit:\n  trian: 0.5', 3, 'Did you mean "train"?'],
  ['label: a\nsplit: 0.7', 2, 'expected none or'],
  ['label: a\nsplit: { train: 70 }', 2, 'split.train'],
  ['label: a\nstages:\n  - Tokeniser: {}', 3, 'Did you mean "Tokenizer"?'],
  ['label: a\nstages:\n  - LogisticRegression:\n      regparam: 1', 4, 'Did you mean "regParam"?'],
  ['label: a\nstages:\n  - Tokenizer: { outputCol: b }\n  - LogisticRegression', 3, 'inputCol'],
  [`label: a\nstages:\n${ASSEMBLE}`, 2, 'no learner'],
  [`label: a\nstages:\n  - LogisticRegression\n${ASSEMBLE}`, 4, 'may follow LogisticRegression'],
  ['label: a\nstages:\n  - LogisticRegression: { solver: gradient-descent, regParam: 1 }', 3, 'no penalty'],
  ['label: a\nprepare:\n  - filter: a > 1\n    sample: { fraction: 1 }', 3, 'one step'],
  ['label: a\nprepare:\n  - sample: { fraction: 2 }', 3, 'withReplacement'],
  ['label: a\nprepare:\n  - derive:\n      b: a + 1\n      c: uper(a)', 5, 'upper'],
  ['label: Inspection Result', 1, '"`Inspection Result`"'],
  ['label: a\nprepare:\n  - filter: !cancelled', 3, 'double quotes'],
  ['label: a\nlabel: b', 2, 'unique'],
  ['label: a\ntest: { path: t/ }\nsplit: { train: 0.5 }', 3, 'Remove one'],
  ['label: a\nstages:\n  - LogisticRegression: { solver: gradient-descent }\ntune: {}', 4, "can't be tuned"],
  ['label: a\nfeatures: [b, A]', 2, 'is the label'],
  ['label: a\nstages:\n  - LogisticRegression\n  - LogisticRegression', 4, 'may follow'],
  [
    'label: a\nstages:\n  - LogisticRegression: { predictionCol: p }\n  - IndexToString: { inputCol: p, outputCol: prediction }',
    4,
    'another outputCol',
  ],
  ['positive: a', 1, 'no label'],
  ['formatVersion: 2\nlabel: a', 1, 'Upgrade blobfit'],
  ['formatVersion: 2\nlabel: a\nnovelty: 1', 1, 'Upgrade blobfit'],
  ['{\n"label": "a",\n"promote": { "mn": {} }\n}', 3, 'Did you mean "min"?'],
  [`label: ${'('.repeat(5000)}a${')'.repeat(5000)}`, 1, '200'],
  [`label: ${'['.repeat(50_000)}`, 1, 'YAML'],
])('refuses %#, naming its line', (text, line, cause) => {
  expect(() => parse(text)).toThrow(
    expect.objectContaining({
      code: 'bad-pipeline',
      location: { file: 'p.yaml', line },
      message: expect.stringContaining(cause),
    }),
  );
});

test('the label may come from a formula, an indexer or labelCol, as in Spark', () => {
  const labelOf = (stages) => parse(`stages:\n${stages}  - LogisticRegression`).label.replaceAll('`', '');
  expect(labelOf('  - RFormula: { formula: y ~ a }\n')).toBe('y');
  expect(labelOf(`  - StringIndexer: { inputCol: kind, outputCol: label }\n${ASSEMBLE}`)).toBe('kind');
  expect(labelOf(ASSEMBLE)).toBe('label');
  expect(parse('stages:\n  - LogisticRegression: { labelCol: y }').label.replaceAll('`', '')).toBe('y');
});

test.each([
  ['', { maxIter: 300, standardization: false }, 'auto'],
  ['tune: { threshold: f1 }', { standardization: false }, 'auto'],
  ['tune: { grid: { regParam: [1] } }', { standardization: false }, { regParam: [1] }],
  ['tune: none', { standardization: false }, undefined],
  ['stages: [LogisticRegression]', { maxIter: 300, standardization: false }, 'auto'],
  [
    'stages:\n  - LogisticRegression: { standardization: true }',
    { maxIter: 300, standardization: true },
    'auto',
  ],
  [
    'stages:\n  - LogisticRegression: { regParam: 0, maxIter: 100 }',
    { maxIter: 100, regParam: 0 },
    undefined,
  ],
  [
    'stages:\n  - LogisticRegression: { solver: gradient-descent }',
    { solver: 'gradient-descent' },
    undefined,
  ],
  [`stages:\n${ASSEMBLE}  - LogisticRegression`, { maxIter: 100, standardization: true }, undefined],
  [`stages:\n${ASSEMBLE}  - LogisticRegression\ntune: { threshold: f1 }`, { regParam: 0 }, {}],
])(
  'automatic stages bring their defaults and their search, unless told otherwise: %j',
  (more, params, grid) => {
    const { learner, tune } = parse(`label: a\n${more}`);
    expect(learner.params).toMatchObject(params);
    expect(tune?.grid).toEqual(grid);
  },
);

test('the split is 70/30 unless test files or `none` take its place', () => {
  expect(['', 'split: none', 'test: { path: t/ }'].map((more) => parse(`label: a\n${more}`).split)).toEqual([
    { train: 0.7, seed: 42 },
    undefined,
    undefined,
  ]);
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${taxi}`)],
  ['UTF-16', Buffer.from(`\ufeff${taxi}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${taxi}`, 'utf16le').swap16()],
  ['CRLF', Buffer.from(taxi.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(taxi.replaceAll('\n', '\r'))],
])('reads a pipeline saved with %s', (_, bytes) => {
  expect(parsePipeline(decodePipelineFile('p.yaml', bytes))).toEqual(parse(taxi));
});

test('refuses a pipeline past the size limit, or in a code page', () => {
  expect(() => decodePipelineFile('p.yaml', Buffer.alloc(2 ** 20 + 1, 'a'))).toThrow('may have 1048576');
  expect(() => decodePipelineFile('p.yaml', Buffer.from('label: größe', 'latin1'))).toThrow(
    'Save it as UTF-8',
  );
});

test('a damaged pipeline is either read or refused with its line', () => {
  const property = fc.property(
    fc.nat(taxi.length),
    fc.nat(12),
    fc.string({ maxLength: 3 }),
    (at, cut, insert) => {
      try {
        expect(parse(taxi.slice(0, at) + insert + taxi.slice(at + cut)).label).toBeTypeOf('string');
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        expect(error.location.line).toBeGreaterThan(0);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
