// Labels that a tree fits exactly, so that what the report should say can be worked out by hand.
import { expect, test } from 'vitest';
import { valueAt } from '../../shared/data/table/values.ts';
import { renderReport } from '../../shared/report/render.ts';
import { prepareTraining } from '../learners/common.ts';
import { stepContext } from '../support/flows.ts';

const ODD = '<b>&x';
/** Every combination once, which is few enough for all to be averaged over. */
const ROWS = [1, 2, 3, 4].flatMap((size) =>
  ['plain', 'fancy', ODD].flatMap((kind) => [0, 1, 2, 3, 4].map((noise) => ({ size, kind, noise }))),
);

async function reportOf(label, learner) {
  const context = stepContext();
  const stages = [{ RFormula: { formula: 'y ~ size + kind + noise' } }, learner];
  const rows = ROWS.map((row) => ({ ...row, y: label(row) }));
  await (await prepareTraining({ split: 'none', stages }, rows, context))();
  return (await context.work.get('draft')).report;
}

const curvesOf = ({ dependence }) =>
  Object.fromEntries(
    dependence.map(({ column, values, means }) => [
      column,
      Object.fromEntries(
        means.map((mean, at) => [valueAt(values, at), mean.map((value) => +value.toFixed(9))]),
      ),
    ]),
  );

test("a quantity's gain is summed by column, and its curves are the label's own terms", async () => {
  const effects = { plain: 0, fancy: 3, [ODD]: 6 };
  const report = await reportOf(
    ({ size, kind }) => (size > 2 ? 10 : 0) + effects[kind],
    'DecisionTreeRegressor',
  );
  // The variances of the two terms are 25 and 6.
  expect(report.columns).toEqual([
    { column: 'size', importance: expect.closeTo(25 / 31, 9) },
    { column: 'kind', importance: expect.closeTo(6 / 31, 9) },
  ]);
  expect(curvesOf(report)).toEqual({
    size: { 1: [3], 2: [3], 3: [13], 4: [13] },
    kind: { plain: [5], fancy: [8], [ODD]: [11] },
  });
  const page = await renderReport({ ...report, name: 'shop' });
  expect(page).toContain('80.6%');
  expect(page).toContain('Partial dependence on size. Predicted y at 1: 3; 2: 3; 3: 13; 4: 13.');
  expect(page.replace(/="[^"]*"/g, '')).not.toContain(ODD);
});

test("a class's curve is its mean probability", async () => {
  const report = await reportOf(
    ({ size, kind }) => +(size > 1 && kind === 'fancy'),
    'DecisionTreeClassifier',
  );
  const [third, twoThirds] = [0.333333333, 0.666666667];
  expect(curvesOf(report)).toEqual({
    size: { 1: [1, 0], 2: [twoThirds, third], 3: [twoThirds, third], 4: [twoThirds, third] },
    kind: { plain: [1, 0], fancy: [0.25, 0.75], [ODD]: [1, 0] },
  });
  expect(await renderReport({ ...report, name: 'shop' })).toContain(
    'Probability of 1 at plain: 0%; fancy: 75%',
  );
});
