import { utf8 } from '@uwdata/flechette';
import { expect, test } from 'vitest';
import { parsePipeline } from '../../../shared/pipeline/spec/parse-pipeline.ts';
import { sourceRequest } from '../../../shared/train/job.ts';
import { parquetOf } from './nested-files.ts';
import { DataSet, readCsv } from './support.ts';

const textFile = (v) => parquetOf({ v }, { v: utf8() });
const readText = (files, options = {}) =>
  new DataSet(Object.fromEntries(files.map((v, part) => [`${part}.parquet`, textFile(v)]))).read({
    typedText: { columns: 'all' },
    options,
  });

test.each([
  ['double', ['1.5', 'NA', '', '-', ' 2 ']],
  ['double', ['$1,200.50', '$3']],
  ['double', ['1.234,5', '2,25']],
  ['double', ['12%', '7.5%']],
  ['int', ['1', '20']],
  ['boolean', ['True', 'False']],
  ['date', ['13/01/2024', '02/01/2024']],
  ['timestamp', ['2024-01-02 03:04:05', 'NaT']],
])('text is read as %s as in CSV: %j', async (type, v) => {
  const csv = await readCsv(`v\n${v.map((cell) => `"${cell}"\n`).join('')}`);
  const { rows, plan } = await readText([v]);
  expect(plan.fields).toEqual([{ ...csv.plan.fields[0], type }]);
  expect(rows).toEqual(csv.rows);
});

test.each([
  ['leading zeros', [['007', '12', 'NA']], []],
  ['words', [[' a', '1', 'NA', '']], []],
  ['words in another file', [['1', 'NA'], ['one']], []],
  ['an open date order', [['01/02/2024', '03/04/2024']], ['read-as-text']],
  ['an open decimal mark', [['1,234', '2,345']], ['read-as-text']],
])('text with %s stays as it is stored', async (_, files, expected) => {
  const { rows, plan, warnings } = await readText(files);
  expect(plan.fields).toEqual([{ name: 'v', type: 'string' }]);
  expect(rows.map(({ v }) => v)).toEqual(files.flat());
  expect(warnings).toEqual(expected);
});

test('the warning for an open date order names the setting', async () => {
  const { plan } = await readText([['01/02/2024']]);
  expect(plan.warnings[0].message).toMatch(
    /^Column "v" is read as text, because it holds dates .* Set source.dateOrder/,
  );
});

test('a setting or another file settles the date order', async () => {
  expect((await readText([['01/02/2024']], { dateOrder: 'mdy' })).rows).toEqual([{ v: '2024-01-02' }]);
  expect((await readText([['01/02/2024'], ['13/02/2024']])).rows[0]).toEqual({ v: '2024-02-01' });
});

test('source.types keeps text, or types it by the other settings', async () => {
  expect((await readText([['1', '2']], { types: { v: 'string' } })).types).toEqual({ v: 'string' });
  const options = { types: { V: 'double' }, decimal: ',', nullValues: ['unknown'] };
  const { rows } = await new DataSet({ 'a.parquet': textFile(['1,5', 'unknown']) }).read({ options });
  expect(rows).toEqual([{ v: 1.5 }, { v: null }]);
});

const assembler = (column) => `{ VectorAssembler: { inputCols: [${column}], outputCol: features } }`;

test.each([
  ['int', 'label: y'],
  ['int', 'label: y\nfeatures: [v]'],
  ['int', `stages: [${assembler('v')}, LogisticRegression]`],
  ['string', 'label: v'],
  ['string', "label: y\nprepare: [{ filter: v LIKE '1%' }]"],
  [
    'string',
    `stages: [{ StringIndexer: { inputCol: v, outputCol: i } }, ${assembler('i')}, LogisticRegression]`,
  ],
  ['string', 'stages: [{ RFormula: { formula: y ~ . } }, LogisticRegression]'],
])('text of digits is %s in the pipeline %j', async (type, text) => {
  const pipeline = parsePipeline({ path: 'p.yaml', text });
  const { files: _, ...request } = sourceRequest({ pipeline, liveInputs: [] }, []);
  const { types } = await new DataSet({ 'a.parquet': textFile(['1', '2']) }).read(request);
  expect(types.v).toBe(type);
});
