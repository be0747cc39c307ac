import { beforeAll, describe, test } from 'vitest';
import { expectSparksCategories, STAGES, TABLE } from '../ml/trees/cart/category-cases.ts';
import { EXACT, nameOf, RANDOM, SEEDS, TEST_ROWS } from '../ml/trees/cart/spark-cases.ts';
import { expectSparksLoss, expectSparksModel } from '../ml/trees/cart/support.ts';
import { syntheticSet } from '../ml/trees/cart/synthetic.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';
import { toCsv } from '../support/synthetic.ts';

const EXACT_ROWS = 300;
const RECORDED_ROWS = 12;

let spark;
beforeAll(async () => {
  const names = new Set([...EXACT, ...RANDOM].map(([, name]) => name));
  spark = await askPython('trees.py', {
    data: Object.fromEntries([...names].map((name) => [name, syntheticSet(name, TEST_ROWS)])),
    ...{ exact: EXACT, exactRows: EXACT_ROWS, random: RANDOM, seeds: SEEDS },
    ...{ stages: STAGES, table: toCsv(TABLE) },
  });
  const brief = ({ nodes, importances, ...scores }) => ({
    nodes,
    importances,
    ...Object.fromEntries(Object.entries(scores).map(([key, rows]) => [key, rows.slice(0, RECORDED_ROWS)])),
  });
  record('trees', {
    ...spark,
    exact: Object.fromEntries(EXACT.map((item, at) => [nameOf(item), brief(spark.exact[at])])),
    losses: Object.fromEntries(RANDOM.map((item, at) => [nameOf(item), spark.losses[at]])),
  });
});

const named = (cases) => cases.map((item, at) => [nameOf(item), item, at]);

describe('where Spark draws nothing at random, the model is the same', () => {
  test.each(named(EXACT))('%s', (_, item, at) => expectSparksModel(item, spark.exact[at]));
});

describe("otherwise the test loss is within Spark's spread over seeds", () => {
  test.each(named(RANDOM))('%s', (_, item, at) => expectSparksLoss(item, spark.losses[at]));
});

describe('the same features are categorical', () => {
  test.each(Object.keys(STAGES))('%s', (name) => expectSparksCategories(name, spark.arities[name]));
});
