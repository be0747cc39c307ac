import { expect, test } from 'vitest';
import { recorded } from '../support/recorded.ts';
import { CASES, randomFormulas } from './spark-cases.ts';
import { expectSameAsSpark, resolvedFormula } from './spark-parity.ts';

const spark = recorded('stages');

test.for(CASES.map((each) => [each.name, each]))('as in Spark: %s', ([name, each]) =>
  expectSameAsSpark(each, spark.cases[name], spark.rowsKnown),
);

test('generated formulas resolve as in Spark', () => {
  expect(randomFormulas(spark.formulas.length).map(resolvedFormula)).toEqual(spark.formulas);
});
