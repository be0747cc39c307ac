import { beforeAll, expect, test } from 'vitest';
import { differenceFrom, nameOf, toJsonCell } from '../data/sql/compare.ts';
import { generateExpressions } from '../data/sql/generate.ts';
import { COLUMNS } from '../data/sql/rows.ts';
import { DIFFERENT, NAMED, REFUSED, WRITTEN } from '../data/sql/written.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

const COUNT = 3600;
const RECORDED = 450;
let spark;

beforeAll(async () => {
  spark = await askPython('sql.py', {
    columns: Object.fromEntries(
      Object.entries(COLUMNS).map(([name, [type, cells]]) => [name, [type, cells.map(toJsonCell)]]),
    ),
    generated: generateExpressions(COUNT, 1),
    written: WRITTEN,
    refused: REFUSED,
    named: NAMED,
    different: DIFFERENT.map(([sql]) => sql),
  });
  const withoutName = ({ name: _, ...answer }) => answer;
  record('sql', {
    version: spark.version,
    answers: [...spark.generated.slice(0, RECORDED), ...spark.written].map(withoutName),
    names: spark.named.map(({ sql, name }) => [sql, name]),
  });
});

test('generated expressions have the types and values that Spark gives', () => {
  expect(new Set(spark.generated.filter(({ error }) => !error).map(({ sql }) => sql)).size).toBeGreaterThan(
    3000,
  );
  expect(spark.generated.flatMap((answer) => differenceFrom(answer) ?? [])).toEqual([]);
});

test('corner cases have the types and values that Spark gives', () => {
  expect(spark.written.flatMap((answer) => differenceFrom(answer) ?? [])).toEqual([]);
});

test('each documented difference is one', () => {
  expect(spark.different.filter((answer) => !differenceFrom(answer))).toEqual([]);
});

test('Spark refuses what we refuse', () => {
  expect(spark.refused.filter(({ error }) => !error)).toEqual([]);
});

test('columns without an alias get the names that Spark gives', () => {
  expect(NAMED.map(nameOf)).toEqual(spark.named.map(({ name }) => name));
});
