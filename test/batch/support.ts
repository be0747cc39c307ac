import { LOCAL_OPERATIONS } from '../../local/runner/local-operations.ts';
import { storeScoringJob } from '../../shared/batch/job.ts';
import { scoreFile } from '../../shared/batch/scoring-flow.ts';
import { drive } from '../../shared/engine/flow/drive.ts';
import { defineFlow } from '../../shared/engine/flow/flow.ts';
import { stepContext } from '../support/flows.ts';

/** Written by hand, so that its answers can be worked out without it. */
export const SHOP_MODEL = {
  name: 'shop',
  version: 3,
  createdAt: '2025-01-01T00:00:00.000Z',
  inputs: [
    { name: 'price', type: 'double', reading: { decimal: '.' } },
    { name: 'count', type: 'int', reading: {} },
    { name: 'colour', type: 'string', reading: {} },
  ],
  derive: [{ name: 'total', type: 'double', expression: 'price * count' }],
  stages: [
    {
      type: 'StringIndexer',
      params: { inputCol: 'colour', outputCol: 'index', stringOrderType: 'frequencyDesc' },
      state: { labelsArray: [['red', 'blue']] },
    },
    {
      type: 'OneHotEncoder',
      params: { inputCol: 'index', outputCol: 'isRed', dropLast: true },
      state: { categorySizes: [2] },
    },
    {
      type: 'VectorAssembler',
      params: { inputCols: ['total', 'isRed'], outputCol: 'features' },
      state: null,
    },
  ],
  learner: {
    type: 'LogisticRegression',
    state: {
      family: 'binomial',
      solver: 'newton',
      numFeatures: 2,
      numClasses: 2,
      features: [0, 1],
      coefficients: [[0.5, 1]],
      intercepts: [-2],
      threshold: 0.5,
    },
  },
  afterStages: [],
  columns: {
    features: 'features',
    label: 'label',
    prediction: 'prediction',
    probability: 'probability',
    rawPrediction: 'rawPrediction',
  },
  target: { task: 'classification', classes: ['no', 'yes'], positive: 1 },
  label: {
    expression: 'outcome',
    inputs: [{ name: 'paid', type: 'int', reading: {} }],
    derive: [
      {
        name: 'outcome',
        type: 'string',
        expression: "CASE paid WHEN 0 THEN 'no' WHEN 1 THEN 'yes' ELSE 'other' END",
      },
    ],
  },
};

export function chanceOfYes({ price, count, colour }) {
  return 1 / (1 + Math.exp(2 - 0.5 * price * count - (colour === 'red' ? 1 : 0)));
}

export function shopRows(rows) {
  return Array.from({ length: rows }, (_, id) => ({
    id,
    price: (((id * 37) % 23) * 25_000 + 1001 + (id % 997)) / 100_000,
    count: 1 + (id % 3),
    colour: id % 5 < 2 ? 'red' : 'blue',
    paid: (id * 37) % 23 > 8 + (id % 4) ? 1 : 0,
  }));
}

export const csvOf = (rows) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(',')}\n`).join('');

/** For text without quotes. */
export function rowsOfCsv(text, delimiter = ',') {
  const [names, ...lines] = String(text)
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split(delimiter));
  return lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
}

/** Drives the workflow on `score/<path>`. `around` is given each step, and runs it. */
export async function score(content, options = {}) {
  const { model = SHOP_MODEL, path = 'in.csv', output, around = (run) => run(), ...settings } = options;
  const context = stepContext(settings);
  const blob = await context.storage.container('score').write(path, [Buffer.from(content)]);
  const file = { ...blob, place: { kind: 'container', container: 'score' }, relativePath: path };
  const order = { model, file, output: { path, upload: settings.run ?? 'run', ...output } };
  const refs = await storeScoringJob(order, context);
  const ref = await drive(
    defineFlow('test', () => scoreFile(refs)),
    null,
    LOCAL_OPERATIONS,
    (name, input) => around(() => LOCAL_OPERATIONS.step(name).run(input, context), name, input),
  );
  const summary = await context.work.get(ref);
  const written = summary.output.slice('predictions/'.length);
  const { bytes } = await context.storage.container('predictions').download(written);
  return { ...summary, bytes: Buffer.from(bytes), codes: summary.warnings.map(({ code }) => code) };
}
