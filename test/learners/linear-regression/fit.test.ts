import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LEARNER_SCHEMAS } from '../../../shared/pipeline/spec/learner-keys.ts';
import { answersOf, expectClose, train } from '../common.ts';
import { taskRows } from '../task-data.ts';

const ROWS = taskRows('regression', 200);
const pipeline = (params = {}, terms = 'a + b + kind') => ({
  split: 'none',
  stages: [{ RFormula: { formula: `y ~ ${terms}` } }, { LinearRegression: params }],
});
const predictions = (model, rows) => answersOf(model, rows).map(({ prediction }) => prediction);

test('a line through four points has the textbook estimates', async () => {
  // Sxx = 5 and Sxy = 7, and the squared errors sum to 0.2 on 2 degrees of freedom.
  const rows = [2, 3, 5, 6].map((y, a) => ({ a, y }));
  const { coefficients } = (await train(pipeline({}, 'a'), rows)).summary;
  const estimate = (feature, coefficient, variance) => {
    const tValue = coefficient / Math.sqrt(variance);
    return {
      feature,
      coefficient,
      standardError: Math.sqrt(variance),
      tValue,
      pValue: 1 - tValue / Math.sqrt(2 + tValue ** 2),
    };
  };
  expectClose(
    coefficients,
    [estimate('a', 1.4, 0.1 / 5), estimate('(Intercept)', 1.9, 0.1 * (1 / 4 + 2.25 / 5))],
    1e-9,
  );
});

test.each(['squaredError', 'huber'])(
  'with %s, the units and origins of the label and the features change nothing',
  async (loss) => {
    const usual = predictions(await train(pipeline({ loss }), ROWS), ROWS);
    const property = fc.asyncProperty(
      fc.constantFrom(2 ** -40, 1, -(2 ** 40)),
      fc.constantFrom(0, 1e8),
      async (unit, origin) => {
        const rows = ROWS.map((row) => ({ ...row, b: row.b + origin, y: (row.y + origin) * unit }));
        const moved = predictions(await train(pipeline({ loss }), rows), rows);
        expectClose(
          moved.map((value) => value / unit - origin),
          usual,
          1e-6,
        );
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 5 });
  },
);

test("a wild label moves Huber's fit no more than a mild outlier does", async () => {
  const withOutlier = async (y) =>
    predictions(await train(pipeline({ loss: 'huber' }), [{ ...ROWS[0], y }, ...ROWS]), ROWS);
  expectClose(await withOutlier(1e8), await withOutlier(1000), 1e-5);
});

test('a label that the features give exactly is fitted exactly', async () => {
  const rows = ROWS.map((row) => ({ ...row, y: 3 * row.a - row.b }));
  for (const loss of ['squaredError', 'huber']) {
    const model = await train(pipeline({ loss }), rows);
    expectClose(
      predictions(model, rows),
      rows.map(({ y }) => y),
      1e-8,
    );
    expect(model.summary.converged).toBe(true);
  }
});

test.each([
  ['a penalty', { regParam: 0.1 }, 'a + b'],
  ["Huber's loss", { loss: 'huber' }, 'a + b'],
  ['collinear features', {}, 'a + twice'],
])('with %s there are no standard errors', async (_, params, terms) => {
  const { summary } = await train(
    pipeline(params, terms),
    ROWS.map((row) => ({ ...row, twice: 2 * row.a })),
  );
  expect([summary.converged, summary.coefficients]).toEqual([true, undefined]);
});

test('weights that are all 0 are refused', async () => {
  const rows = ROWS.map((row) => ({ ...row, w: 0 }));
  await expect(train(pipeline({ weightCol: 'w' }), rows)).rejects.toThrow(
    'No training row has a weight above 0',
  );
});

test.each([
  [{ loss: 'huber', solver: 'normal' }, 'solver'],
  [{ loss: 'huber', elasticNetParam: 0.5 }, 'elasticNetParam'],
  [{ epsilon: 1 }, 'epsilon'],
])('%j is refused at %s', (params, key) => {
  expect(LEARNER_SCHEMAS.LinearRegression.safeParse(params).error.issues.map(({ path }) => path)).toEqual([
    [key],
  ]);
});
