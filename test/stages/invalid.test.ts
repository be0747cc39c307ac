// Values that training never saw, and nulls.
import { expect, test } from 'vitest';
import { compileStages } from '../../shared/stages/compile.ts';
import { fitInMemory } from '../../shared/stages/fit.ts';
import { mergeUnseen, unseenWarnings } from '../../shared/stages/unseen.ts';
import { cellsOf, tableOf } from '../support/tables.ts';
import { assembler, denseRows, faultOf, fitAndApply, outputOf, pipe, stage } from './support.ts';

const kinds = (cells) => tableOf({ kind: ['string', cells], x: ['double', cells.map(() => 5)] });
const train = kinds(['a', 'a', 'a', 'b', 'b', 'c']);
const strange = kinds(['b', 'z', 'y', 'a']);
const indexer = (params?) => pipe('StringIndexer', 'kind', 'index', params);
const formula = (text) => stage('RFormula', { formula: text, featuresCol: 'out' });
const rows = (text) => text.split(' ').map((row) => [...row].map(Number));

test.for([
  ['an encoder', [indexer(), pipe('OneHotEncoder', 'index', 'out')], '01 00 00 10'],
  [
    'an assembled encoder',
    [indexer(), pipe('OneHotEncoder', 'index', 'hot', { dropLast: false }), assembler(['hot', 'x'], 'out')],
    '0105 0005 0005 1005',
  ],
  ['a formula', [formula('~ kind + kind:x')], '01050 00000 00000 10500'],
])('by default an unseen category contributes nothing to %s', ([, specs, expected]) => {
  const { table, unseen, kept } = fitAndApply(specs, train, strange);
  expect(denseRows(table.column('out'))).toEqual(rows(expected));
  expect(unseen).toEqual([{ column: 'kind', rows: 2, example: 'z' }]);
  expect(kept).toBeUndefined();
});

test('an assembled index takes it for the first category, and says so', () => {
  const { table, unseen } = fitAndApply([indexer(), assembler(['index', 'x'], 'out')], train, strange);
  expect(denseRows(table.column('out'))).toEqual(rows('15 05 05 05'));
  expect(unseenWarnings(unseen)[0].message).toContain(
    'no effect of their own, in "kind" (2 rows, such as "z"; taken for "kind = a")',
  );
});

test('the same holds for numbers given to OneHotEncoder and VectorIndexer', () => {
  const numbers = (cells) => tableOf({ n: ['int', cells] });
  const encoder = [pipe('OneHotEncoder', 'n', 'out', { dropLast: false })];
  const encoded = fitAndApply(encoder, numbers([0, null, 2]), numbers([2, 3, -1, null]));
  expect(denseRows(encoded.table.column('out'))).toEqual(rows('001 000 000 000'));
  expect(encoded.unseen).toEqual([{ column: 'n', rows: 3, example: '3' }]);

  const vectorIndexer = [assembler(['n'], 'v'), pipe('VectorIndexer', 'v', 'out')];
  const indexed = fitAndApply(vectorIndexer, numbers([4, 8]), numbers([8, 0, 5]));
  expect(denseRows(indexed.table.column('out'))).toEqual(rows('1 0 0'));
  expect(indexed.unseen).toEqual([{ column: 'n', rows: 2, example: '0', takenFor: 'n = 4' }]);
});

test('counts from several tables make one warning', () => {
  const { unseen } = fitAndApply([indexer()], train, strange);
  const [warning] = unseenWarnings(mergeUnseen([unseen, [], unseen]));
  expect(warning.code).toBe('unseen-categories');
  expect(warning.message).toContain('"kind" (4 rows, such as "z")');
  expect(unseenWarnings([])).toEqual([]);
});

test('by default null is the empty category', () => {
  const { table, unseen } = fitAndApply([indexer()], kinds(['a', null, '', 'a', null]));
  expect(cellsOf(table.column('index'))).toEqual([1, 0, 0, 1, 0]);
  expect(unseen).toEqual([]);
});

test('rare labels share the level that keep adds, with no warning', () => {
  for (const limit of [{ minFrequency: 2 }, { maxCategories: 2 }]) {
    const specs = [indexer({ ...limit, handleInvalid: 'keep', stringOrderType: 'alphabetDesc' })];
    const { table, unseen } = fitAndApply(specs, train, kinds(['a', 'b', 'c', 'z']));
    expect(cellsOf(table.column('index'))).toEqual([1, 0, 2, 2]);
    expect(unseen).toEqual([]);
  }
});

test('booleans and single categories are accepted', () => {
  const table = tableOf({ flag: ['boolean', [true, true, false]], one: ['string', ['k', 'k', 'k']] });
  const specs = [pipe('StringIndexer', 'flag', 'index'), pipe('IndexToString', 'index', 'label')];
  expect(outputOf('label', specs, table)).toEqual(['true', 'true', 'false']);
  const { table: out } = fitAndApply([specs[0], formula('~ one + flag + flag:index')], table);
  expect(denseRows(out.column('out'))).toEqual(rows('110 110 000'));
});

test('a null number names its column, its fix and its row in the given table', () => {
  const given = tableOf({ kind: ['string', ['z', 'a', 'y', 'b']], x: ['double', [null, 1, 2, null]] });
  const specs = [indexer({ handleInvalid: 'skip' }), assembler(['index', 'x'], 'out')];
  expect(faultOf(() => fitAndApply(specs, train, given))).toEqual({
    code: 'missing-number',
    message: expect.stringMatching(/"x" is null.*Imputer/),
    row: 4,
    column: 'x',
  });
});

test('handleInvalid: error names the value', () => {
  const fault = faultOf(() => fitAndApply([indexer({ handleInvalid: 'error' })], train, strange));
  expect(fault).toMatchObject({ row: 2, column: 'kind', message: expect.stringContaining('"z"') });
});

test('skip and WHERE drop rows even when nothing of theirs is wanted, unless every row is asked for', () => {
  const where = stage('SQLTransformer', { statement: "SELECT * FROM __THIS__ WHERE kind <> 'b'" });
  const fitted = fitInMemory([indexer({ handleInvalid: 'skip' }), where], train);
  const apply = (options) => compileStages(fitted, strange.fields, options).apply(strange);
  expect(apply({ keep: ['x'] })).toMatchObject({ kept: Uint32Array.of(3), table: { rows: 1 } });
  const all = apply({ keep: ['index'], everyRow: true });
  expect(cellsOf(all.table.column('index'))).toEqual([1, null, null, 0]);
  expect(all.unseen).toHaveLength(1);
});
