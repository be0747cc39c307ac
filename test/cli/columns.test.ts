// Which columns reach a model, and how they are named in its answers.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { trainLocally } from '../../local/runner/train-locally.ts';
import { predictCsvLazily } from '../../shared/model/csv-rows.ts';
import { completed, Predictor } from '../../shared/model/predictor.ts';
import { scratchFolder } from '../support/files.ts';
import { CHURN_ROW, churnRows, toCsv } from '../support/synthetic.ts';

const ROWS = churnRows(200);
const formula = (text, params = '{}') =>
  `stages:\n  - RFormula: { formula: ${text} }\n  - LogisticRegression: ${params}`;
const inputsOf = (model) => model.inputs.map(({ name }) => name).sort();

async function train(text, rows = ROWS, testRows = undefined) {
  const folder = scratchFolder();
  const [data, test] = [rows, testRows].map((set, i) => {
    if (set) writeFileSync(join(folder, `${i}.csv`), toCsv(set));
    return set && join(folder, `${i}.csv`);
  });
  return (await trainLocally({ path: 'p.yaml', text }, { data, test }, () => {})).model;
}

const DERIVED = `prepare:
  - derive: { y: calls > 3, rate: calls / months }
charts: [{ histogram: { column: calls } }]
`;

test.each([
  [`${DERIVED}label: y\ntune: none`, ['churned', 'months', 'noise', 'plan']],
  [DERIVED + formula('y ~ .'), ['churned', 'months', 'noise', 'plan']],
  [DERIVED + formula('y ~ . - calls - churned + rate'), ['calls', 'months', 'noise', 'plan']],
  [`ignore: [noise, plan]\n${formula('churned ~ . + plan')}`, ['calls', 'months', 'plan']],
  [`ignore: [noise]\n${formula('churned ~ .', '{ weightCol: noise }')}`, ['calls', 'months', 'plan']],
  [
    formula('~ .').replace('\n', '\n  - StringIndexer: { inputCol: churned, outputCol: label }\n'),
    ['calls', 'months', 'noise', 'plan'],
  ],
])('nothing that the label comes from is a feature unless it is named: %#', async (text, inputs) => {
  expect(inputsOf(await train(text))).toEqual(inputs);
});

test.each([
  formula('churned ~ .', '{ weightCol: noise }'),
  formula('churned ~ plan + months + calls', '{ weightCol: noise }'),
  formula('churned ~ . - noise'),
  'label: churned\nstages:\n  - LogisticRegression: { weightCol: noise, regParam: 0.01 }',
])('test files may lack the weights, or a column that the formula deletes: %#', async (text) => {
  const tested = churnRows(50, 2).map(({ noise: _noise, ...row }) => row);
  const model = await train(text, ROWS, tested);
  expect(inputsOf(model)).toEqual(['calls', 'months', 'plan']);
  expect(model.summary.rows.test).toBe(50);
});

test('columns may be called label, features and prediction', async () => {
  const rows = ROWS.map(({ plan, months, calls, churned }) => ({
    label: plan,
    features: months,
    prediction: calls,
    churned,
  }));
  const [odd, plain] = [
    await train('label: churned\ntune: none', rows),
    await train('label: churned\ntune: none\nignore: [noise]'),
  ];
  const { plan: label, months: features, calls: prediction } = CHURN_ROW;
  expect(
    new Predictor(odd).predict([{ label, features, prediction }]).predictions[0].probability[1],
  ).toBeCloseTo(new Predictor(plain).predict([CHURN_ROW]).predictions[0].probability[1], 5);
});

test('a boolean label takes its positive class as a word', async () => {
  expect((await train(`label: calls > 3\npositive: "False"\n${formula('~ months')}`)).summary.positive).toBe(
    0,
  );
});

test("a hashed feature is explained by each row's own word", async () => {
  const model = await train(`label: churned
prepare:
  - derive:
      text: CASE WHEN calls > 3 THEN concat(plan, ' ', plan) ELSE plan END
stages:
  - Tokenizer: { inputCol: text, outputCol: words }
  - HashingTF: { inputCol: words, outputCol: features, numFeatures: 1 }
  - LogisticRegression: { fitIntercept: false }`);
  const rows = [{ TEXT: 'Basic' }, { TEXT: 'novel' }, { plan: 'pro', calls: 5 }];
  const { predictions } = new Predictor(model).predict(rows, { explain: true });
  expect(predictions.map(({ explanation }) => explanation.contributions[0].feature)).toEqual([
    'basic',
    'novel',
    'pro',
  ]);
});

test('among many classes the predicted one is explained, and a request has fewer rows', async () => {
  const predictor = new Predictor(
    await train(`label: months % 20\n${formula('~ calls + plan', '{ regParam: 0.1 }')}`),
  );
  const [{ prediction, rawPrediction, explanation }] = predictor.predict([CHURN_ROW], {
    explain: true,
  }).predictions;
  const total = explanation.contributions.reduce(
    (sum, { contribution }) => sum + contribution,
    explanation.intercept,
  );
  expect(explanation.class).toBe(prediction);
  expect(total).toBeCloseTo(Math.max(...rawPrediction), 10);
  const body = Buffer.from(`plan,calls\n${'pro,1\n'.repeat(50_001)}`);
  expect(() => completed(predictCsvLazily(predictor, body, {}))).toThrow(
    'may have 50000 for a model that gives 20 scores a row',
  );
});
