import { describe, test } from 'vitest';
import { recorded } from '../../support/recorded.ts';
import { CASES, expectSparksFit, nameOf } from './spark-cases.ts';

const { fits } = recorded('logistic');

describe.each([false, true])("Spark's recorded optimum, sharded: %s", (sharded) => {
  const cases = CASES.filter((_, i) => !sharded || i % 2 === 1);
  test.each(cases.map((item) => [nameOf(item), item]))('%s', async (name, item) => {
    await expectSparksFit(item, fits[name], { sharded });
  });
});
