import { beforeAll, expect, test } from 'vitest';
import { ENGLISH_STOP_WORDS } from '../../shared/stages/text/english-stop-words.ts';
import { murmur3 } from '../../shared/stages/text/murmur3.ts';
import { CASES, randomFormulas, TABLES } from '../stages/spark-cases.ts';
import { expectSameAsSpark, resolvedFormula } from '../stages/spark-parity.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

const RECORDED_ROWS = 8;
const RECORDED_FORMULAS = 150;
const formulas = randomFormulas(3000);
let spark;

beforeAll(async () => {
  spark = await askPython('stages.py', { tables: TABLES, cases: CASES, formulas });
  const shortened = ({ error, rows, vocabulary }) =>
    error ? { error: true } : { rows: rows.filter(([id]) => id < RECORDED_ROWS), vocabulary };
  record('stages', {
    version: spark.version,
    rowsKnown: RECORDED_ROWS,
    cases: Object.fromEntries(CASES.map(({ name }) => [name, shortened(spark.cases[name])])),
    formulas: spark.formulas.slice(0, RECORDED_FORMULAS),
  });
});

test.for(CASES.map((each) => [each.name, each]))('%s', ([name, each]) =>
  expectSameAsSpark(each, spark.cases[name]),
);

test('generated formulas resolve to the same terms in the same order', () => {
  const compared = formulas.map((text, at) => ({
    text,
    ours: resolvedFormula(text),
    theirs: spark.formulas[at],
  }));
  expect(compared.filter(({ ours, theirs }) => ours !== theirs)).toEqual([]);
});

test('the default stop words are the same', () => {
  expect(ENGLISH_STOP_WORDS.toSorted()).toEqual(spark.stopWords.toSorted());
});

test("Spark 2's hash is the same on bytes of every kind", () => {
  const hash = (text) => murmur3(Buffer.from(text), 0, Buffer.byteLength(text), true);
  expect(spark.oldHashes.map(([text]) => [text, hash(text)])).toEqual(spark.oldHashes);
});
