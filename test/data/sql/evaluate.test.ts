import { expect, test } from 'vitest';
import { castColumn } from '../../../shared/data/sql/cast.ts';
import { compileExpression, compileFilter } from '../../../shared/data/sql/compile.ts';
import { cellAt } from '../../../shared/data/sql/engine/node.ts';
import { parseExpression } from '../../../shared/data/sql/parse.ts';
import { numberColumn, stringColumn } from '../../../shared/data/table/values.ts';
import { cellsOf, tableOf } from '../../support/tables.ts';
import { generateExpressions } from './generate.ts';
import { ROWS } from './rows.ts';
import { DIFFERENT } from './written.ts';

const evaluate = (sql, table) => compileExpression(parseExpression(sql), table.fields).evaluate(table);

test('a result is not overwritten by the next evaluation', () => {
  const table = tableOf({ a: ['double', [1, 2]] });
  const results = ['a + 1', 'a * 10', 'CAST(a > 1 AS int)', 'a', '7'].map((sql) => evaluate(sql, table));
  expect(results.map(cellsOf)).toEqual([
    [2, 3],
    [10, 20],
    [0, 1],
    [1, 2],
    [7, 7],
  ]);
});

test('a table without rows gives columns without rows', () => {
  const empty = ROWS.head(0);
  for (const sql of generateExpressions(400, 1)) expect(cellsOf(evaluate(sql, empty)), sql).toEqual([]);
  expect(compileFilter(parseExpression('true'), empty.fields)(empty)).toHaveLength(0);
});

test('what lies under a null has no effect', () => {
  const garbage = (type) => ({
    type,
    values: Float64Array.of(Number.NaN, Infinity, 0.5, 1),
    nulls: Uint8Array.of(1, 1, 1, 0),
  });
  const table = ROWS.head(4)
    .with('i', garbage('int'))
    .with('ts', garbage('timestamp'))
    .with('b', garbage('boolean'));
  expect(cellsOf(evaluate('i * 2 + 1', table))).toEqual([null, null, null, 3]);
  expect(cellsOf(evaluate("date_format(ts, 'HH') || date_format(ts, 'y')", table))).toEqual([
    null,
    null,
    null,
    '001970',
  ]);
  expect(cellsOf(evaluate('if(b OR false, 1, 2)', table))).toEqual([2, 2, 2, 1]);
});

test('a text that a filter removed is not evaluated', () => {
  const table = tableOf({ part: ['string', ['0', '2']] }).take(new Uint32Array(20).fill(1));
  expect(cellsOf(evaluate("split_part('a-b', '-', part)", table))).toEqual(Array(20).fill('b'));
});

test('formatted times and joined categories share dictionary entries', () => {
  const hours = Array.from({ length: 1000 }, (_, hour) => hour * 3600e6);
  const table = tableOf({ ts: ['timestamp', hours] });
  expect(evaluate("date_format(ts, 'hh')", table).dictionary.size).toBe(12);
  expect(evaluate("concat(date_format(ts, 'E'), ' ', hour(ts) div 12)", table).dictionary.size).toBe(14);
});

test('errors name the column or the types', () => {
  expect(() => evaluate('tss + 1', ROWS)).toThrow(/no column "tss". Did you mean "ts"/);
  expect(() => evaluate('ts - ts', ROWS)).toThrow(/unix_timestamp\(a\) - unix_timestamp\(b\)/);
  expect(() => compileFilter(parseExpression('k'), ROWS.fields)).toThrow(/filter must be a boolean, not int/);
});

test('castColumn is CAST', () => {
  expect(cellsOf(castColumn(stringColumn([' 1.9', 'x', null]), 'int'))).toEqual([1, null, null]);
  expect(cellsOf(castColumn(numberColumn('double', [1, 1e7]), 'string'))).toEqual(['1.0', '1.0E7']);
  expect(castColumn(numberColumn('boolean', [true]), 'double')).toEqual(numberColumn('double', [1]));
});

test.each(DIFFERENT)('%s differs from Spark as documented', (sql, expected) => {
  expect(cellAt(evaluate(sql, ROWS), 0)).toBe(expected);
});
