// Against the answers that test/spark/trees.test.ts recorded.
import { describe, test } from 'vitest';
import { expectSparksCategories, STAGES } from '../ml/trees/cart/category-cases.ts';
import { EXACT, nameOf, RANDOM } from '../ml/trees/cart/spark-cases.ts';
import { expectSparksLoss, expectSparksModel } from '../ml/trees/cart/support.ts';
import { recorded } from '../support/recorded.ts';

const { exact, losses, arities } = recorded('trees');
const named = (cases) => cases.map((item) => [nameOf(item), item]);

describe('where Spark draws nothing at random, the model is the same', () => {
  test.each(named(EXACT))('%s', (name, item) => expectSparksModel(item, exact[name]));
});

describe("otherwise the test loss is within Spark's spread over seeds", () => {
  test.each(named(RANDOM.filter((_, at) => at % 2 === 0)))('%s', (name, item) =>
    expectSparksLoss(item, losses[name]),
  );
});

describe('the same features are categorical', () => {
  test.each(Object.keys(STAGES))('%s', (name) => expectSparksCategories(name, arities[name]));
});
