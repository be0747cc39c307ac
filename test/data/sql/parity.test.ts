import { expect, test } from 'vitest';
import { compileExpression, compileFilter } from '../../../shared/data/sql/compile.ts';
import { FUNCTIONS } from '../../../shared/data/sql/functions/registry.ts';
import { parseExpression } from '../../../shared/data/sql/parse.ts';
import { UserError } from '../../../shared/errors.ts';
import { recorded } from '../../support/recorded.ts';
import { differenceFrom, nameOf } from './compare.ts';
import { generateExpressions } from './generate.ts';
import { ROWS } from './rows.ts';
import { REFUSED } from './written.ts';

const { answers, names } = recorded('sql');

test("types and values are Spark's", () => {
  expect(answers.flatMap((answer) => differenceFrom(answer) ?? [])).toEqual([]);
});

test('a filter keeps the rows where Spark says true', () => {
  for (const { sql, values } of answers.filter(({ type }) => type === 'boolean')) {
    const kept = compileFilter(parseExpression(sql), ROWS.fields)(ROWS);
    expect([...kept], sql).toEqual(values.flatMap((value, row) => (value === 1 ? row : [])));
  }
});

test("default column names are Spark's", () => {
  expect(names.map(([sql]) => [sql, nameOf(sql)])).toEqual(names);
});

test('what Spark refuses is refused', () => {
  for (const sql of REFUSED) {
    expect(() => compileExpression(parseExpression(sql), ROWS.fields).evaluate(ROWS), sql).toThrow(UserError);
  }
});

test('the generator uses every function', () => {
  const words = new Set(generateExpressions(1000, 1).join(' ').toLowerCase().match(/\w+/g));
  expect([...FUNCTIONS.keys()].filter((name) => /\w/.test(name) && !words.has(name))).toEqual([]);
});
