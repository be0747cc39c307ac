import { expect, test } from 'vitest';
import { LEARNER_SCHEMAS } from '../../../shared/pipeline/spec/learner-keys.ts';
import { answersOf, expectClose, train } from '../common.ts';
import { ROWS } from '../regression-cases.ts';

const pipeline = (formula, params) => ({
  split: 'none',
  stages: [{ RFormula: { formula } }, { GeneralizedLinearRegression: params }],
});
const predictions = (model, rows) => answersOf(model, rows).map(({ prediction }) => prediction);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

test.each([
  [{ family: 'gaussian', link: 'log' }, 'claim'],
  [{ family: 'binomial', link: 'cloglog' }, 'hit'],
  [{ family: 'poisson', link: 'identity' }, 'count'],
  [{ family: 'gamma' }, 'amount'],
  [{ family: 'tweedie', variancePower: 1.5 }, 'claim'],
])("%j on a category alone predicts each one's mean", async (params, label) => {
  const meanOf = ({ kind }) => {
    const labels = ROWS.filter((row) => row.kind === kind).map((row) => row[label]);
    return total(labels) / labels.length;
  };
  const asked = ROWS.slice(0, 10);
  expectClose(
    predictions(await train(pipeline(`${label} ~ kind`, params), ROWS), asked),
    asked.map(meanOf),
    1e-6,
  );
});

test('where full steps overshoot, halved ones reach the point where the score is 0', async () => {
  const model = await train(pipeline('claim ~ a + b', { family: 'tweedie', variancePower: 1.5 }), ROWS);
  // The link is the canonical one, so the residuals are orthogonal to every feature.
  const residuals = predictions(model, ROWS).map((mean, row) => ROWS[row].claim - mean);
  for (const feature of [() => 1, (row) => row.a, (row) => row.b - 100])
    expect(total(ROWS.map((row, at) => feature(row) * residuals[at])) / ROWS.length).toBeCloseTo(0, 6);
});

test('an offset is no feature, is asked of every request, and is scored in test rows', async () => {
  const model = await train(
    {
      label: 'count',
      features: ['a', 'kind'],
      prepare: [{ derive: { logDays: 'log(w)' } }],
      stages: [{ GeneralizedLinearRegression: { family: 'poisson', offsetCol: 'logDays' } }],
    },
    ROWS.map((row) => ({ ...row, count: Math.round(20 * row.w * Math.exp(0.3 * row.a)) })),
  );
  expect(model.inputs.map(({ name }) => name)).toEqual(['a', 'kind', 'w']);
  expect(model.summary.metrics.test.r2).toBeGreaterThan(0.99);
  const [one, three] = predictions(
    model,
    [1, 3].map((w) => ({ ...ROWS[0], w })),
  );
  expect(three / one).toBeCloseTo(3, 12);
  expect(() => predictions(model, [{ ...ROWS[0], w: null }])).toThrow('the offset in "logDays" is null');
});

test('a mean too large for a number is refused', async () => {
  const model = await train(pipeline('count ~ a', { family: 'poisson' }), ROWS);
  expect(() => predictions(model, [{ a: 1e6 }])).toThrow('"a" is too large');
});

test('separable labels are said not to converge', async () => {
  const rows = ROWS.map((row) => ({ ...row, hit: Number(row.a > 0) }));
  const { warnings } = (await train(pipeline('hit ~ a', { family: 'binomial', maxIter: 8 }), rows)).summary;
  expect(warnings.map(({ code }) => code)).toContain('not-converged');
});

test.each([
  ['gamma', 'claim', 'above 0, and a training row has 0'],
  ['poisson', 'a', 'from 0 up, and a training row has -'],
  ['binomial', 'count', 'from 0 to 1'],
])('family %s refuses labels that it cannot have', async (family, label, message) => {
  await expect(train(pipeline(`${label} ~ b`, { family }), ROWS)).rejects.toThrow(message);
});

test.each([
  [{ family: 'poisson', link: 'logit' }, 'link'],
  [{ family: 'tweedie', link: 'log' }, 'link'],
  [{ family: 'gamma', linkPower: 0 }, 'linkPower'],
  [{ variancePower: 1.5 }, 'variancePower'],
  [{ family: 'tweedie', variancePower: 0.5 }, 'variancePower'],
])('%j is refused at %s', (params, key) => {
  const { error } = LEARNER_SCHEMAS.GeneralizedLinearRegression.safeParse(params);
  expect(error.issues.map(({ path }) => path)).toEqual([[key]]);
});
