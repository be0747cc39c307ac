// The files in test/fixtures/released/ are never changed: every later release must open them as they are.

import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { modelIndex } from '../../shared/app/registry/model-index.ts';
import { setLive } from '../../shared/app/registry/versions.ts';
import { RunStore } from '../../shared/app/runs/run-store.ts';
import { takenUploads } from '../../shared/app/runs/uploads.ts';
import { ModelCache } from '../../shared/app/serve/model-cache.ts';
import { decodeValue } from '../../shared/data/table/codec.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { toFlatLayout } from '../../shared/model/flat-layout.ts';
import { decodeModel, encodeModel } from '../../shared/model/model.ts';
import { parsePipeline } from '../../shared/pipeline/spec/parse-pipeline.ts';
import { fixtureFile } from '../support/files.ts';
import { memoryStorage } from '../support/in-process.ts';

const KINDS_OF_STAGE = 20;
const released = (name) => readFileSync(fixtureFile(`released/1/${name}`));
const json = (name) => JSON.parse(released(name));

let storage;
const DOCUMENTS = [
  ['index.json', 'models', 'churn/index.json', () => modelIndex(storage, 'churn').read()],
  ['run.json', 'work', 'runs/churn/churn-train-2.json', () => new RunStore(storage).get('churn-train-2')],
  ['uploads.json', 'work', 'uploads/churn.json', () => takenUploads(storage, 'churn').read()],
  [
    'model.json',
    'models',
    'churn/2/model.json',
    async () =>
      decodeModel((await storage.container('models').download('churn/2/model.json')).bytes, 'model.json'),
  ],
];

beforeEach(async () => {
  storage = memoryStorage();
  for (const [name, container, path] of DOCUMENTS)
    await storage.container(container).write(path, [released(name)]);
});

const newer = (name) => Buffer.from(JSON.stringify({ ...json(name), formatVersion: 99 }));

describe.each(DOCUMENTS)('%s', (name, container, path, open) => {
  test('opens whole', async () => {
    const { format: _format, formatVersion, ...content } = json(name);
    expect(formatVersion).toBe(1);
    const opened = await open();
    expect(toFlatLayout({ learner: {}, target: {}, ...opened }) ?? opened).toEqual(content);
  });

  test('is refused in a newer format', async () => {
    await storage.container(container).write(path, [newer(name)]);
    await expect(open()).rejects.toThrow(
      /has format version 99, and this release reads up to \d+\. Upgrade blobfit/,
    );
  });
});

test('an index of a newer format is not taken for a damaged one and made anew', async () => {
  await storage.container('models').write('churn/index.json', [newer('index.json')]);
  await expect(setLive(storage, 'churn', 2)).rejects.toMatchObject({ code: 'newer-format' });
});

describe('a model is stored in format 1 unless that release could not serve it', () => {
  const model = decodeModel(released('model.json'), 'model.json');
  const formatOf = (changes) => JSON.parse(encodeModel({ ...model, ...changes })).formatVersion;

  test('by its inputs and stages', () => {
    expect(JSON.parse(encodeModel(model))).toEqual(json('model.json'));
    expect(formatOf({ inputs: [{ name: 'embedding', type: 'vector', size: 3 }] })).toBe(2);
    expect(formatOf({ stages: [{ type: 'VectorImputer' }] })).toBe(2);
    expect(formatOf({ derive: [{ name: 'x', type: 'int', expression: 'home.rooms' }] })).toBe(2);
  });

  test.each([
    [
      "SELECT __THIS__.*, __THIS__.a + 1.5, `a.b`, 'c.d', extract(year FROM t) FROM __THIS__ WHERE a > .5;",
      1,
    ],
    ['SELECT a.b FROM __THIS__', 2],
    ['SELECT __THIS__.a.b FROM __THIS__', 2],
    ['SELECT * FROM `__THIS__`', 2],
    ['SELECT * FROM __THIS__ t', 2],
    ['SELECT * FROM (SELECT * FROM __THIS__)', 2],
  ])('by its SQL: %s', (statement, version) => {
    expect(formatOf({ stages: [{ type: 'SQLTransformer', params: { statement } }] })).toBe(version);
  });
});

test('the live model has every kind of stage, and gives the predictions that it gave', async () => {
  const predictor = await new ModelCache(storage).get('churn');
  const { stages, afterStages } = predictor.model;
  expect(new Set([...stages, ...afterStages].map(({ type }) => type)).size).toBe(KINDS_OF_STAGE);
  const { rows, predictions } = json('predictions.json');
  const near = (values) => values.map((value) => expect.closeTo(value, 12));
  expect(predictor.predict(rows)).toMatchObject({
    version: 2,
    predictions: predictions.map(({ probability, rawPrediction, ...rest }) => ({
      ...rest,
      probability: near(probability),
      rawPrediction: near(rawPrediction),
    })),
  });
});

describe('pipeline.yaml', () => {
  const text = String(released('pipeline.yaml'));

  test('means what it meant when the model was made from it', () => {
    const model = json('model.json');
    const pipeline = parsePipeline({ path: 'churn.yaml', text });
    expect(model.provenance.pipeline).toBe(text);
    expect(pipeline).toMatchObject({
      source: model.provenance.sourceOptions,
      prepare: [
        { kind: 'filter', expression: 'months > 1' },
        { kind: 'sample' },
        { kind: 'derive', name: 'weekday' },
      ],
      label: 'churned',
      taskOptions: { positive: 'yes' },
      split: { train: 0.8, seed: 7 },
      learner: { params: { regParam: 0.05 } },
      afterStages: [{ type: 'IndexToString', params: { labels: ['keep', 'call'] } }],
      promote: { min: { auc: 0.5 } },
    });
    expect(pipeline.stages).toMatchObject(model.stages.map(({ type, params }) => ({ type, params })));
  });

  test('is refused in a newer format, whatever else is new in it', () => {
    const later = `novelty: true\n${text.replace('formatVersion: 1', 'formatVersion: 99')}`;
    expect(() => parsePipeline({ path: 'churn.yaml', text: later })).toThrow(/Upgrade blobfit/);
  });
});

describe('work.bin', () => {
  test('opens whole', () => {
    const { table, ...rest } = decodeValue(released('work.bin')).value;
    expect(toRecords(table)).toEqual([
      { amount: 1.5, note: 'é' },
      { amount: null, note: null },
    ]);
    expect(rest).toEqual({
      narrowed: Float64Array.of(1, -2, 300),
      counts: new Map([['a', 1]]),
      limits: [-Infinity, Number.NaN],
      $: 'plain',
    });
  });

  test('is refused in a newer format', () => {
    const bytes = released('work.bin');
    bytes.writeUInt32LE(99, 4);
    expect(() => decodeValue(bytes)).toThrow(/has format 99; this release reads format \d+/);
  });
});
