import { beforeAll, describe, expect, test } from 'vitest';
import { CASES, DATA, expectSparksFit, nameOf } from '../learners/logistic-regression/spark-cases.ts';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';

const RECORDED_ROWS = 12;

// Separable classes have no finite optimum, and a pure lasso may split a weight any way among identical words.
const hasUniqueCoefficients = ({ data, params }) =>
  !(data === 'separable' && !params.regParam) && !(data === 'words' && params.elasticNetParam === 1);

let fits;
beforeAll(async () => {
  const cases = CASES.map(({ data, params }) => ({ data, params: { maxIter: 1000, tol: 1e-16, ...params } }));
  const answer = await askPython('logistic.py', { data: DATA, cases });
  fits = answer.fits;
  const brief = fits.map(({ objective, nonZeros, probability, prediction }, i) => [
    nameOf(CASES[i]),
    {
      objective,
      nonZeros,
      probability: probability.slice(0, RECORDED_ROWS * DATA[CASES[i].data].classes),
      prediction: prediction.slice(0, RECORDED_ROWS),
    },
  ]);
  record('logistic', { version: answer.version, fits: Object.fromEntries(brief) });
});

describe.each([false, true])("Spark's optimum, sharded: %s", (sharded) => {
  test.each(CASES.map((item, i) => [nameOf(item), item, i]))('%s', async (_, item, i) => {
    const { state } = await expectSparksFit(item, fits[i], { sharded });
    if (!hasUniqueCoefficients(item)) return;
    const ours = [...state.coefficients.flat().filter((value) => value !== 0), ...state.intercepts];
    for (const [j, theirs] of [...fits[i].coefficients.flat(), ...fits[i].intercepts].entries()) {
      expect(Math.abs(ours[j] - theirs)).toBeLessThan(1e-4 * Math.max(1, Math.abs(theirs)));
    }
  });
});
