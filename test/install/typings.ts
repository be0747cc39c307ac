// Compiled strictly and never run: the types that programs get from the library.
import {
  type AnyModel,
  type ClassValue,
  type ImportResult,
  importModel,
  loadModel,
  type Model,
  type PredictResult,
  predict,
  type Summary,
  type TrainResult,
  train,
} from 'blobfit';

// biome-ignore lint/suspicious/noExplicitAny: what JSON.parse and YAML parsers return
declare const untyped: any;
const row = { carat: 1 };
const data = 'rows.csv';

export async function namingNoTask(): Promise<unknown[]> {
  const model = await loadModel('model');
  const classes: readonly ClassValue[] = model.classes;
  const probability: number = predict(model, row, { explain: true }).predictions[0].probability[1];
  const auc: number | null | undefined = (await train({ label: 'y' }, { data })).summary.metrics.test?.auc;
  const trained: TrainResult[] = [
    await train('p.yaml', { data }),
    await train(untyped, untyped),
    await train(untyped, { data }),
  ];
  const imported: ImportResult[] = [await importModel('spark'), await importModel('spark', untyped)];
  const results: PredictResult[] = [predict(untyped, row), predict(untyped, untyped, untyped)];
  const models: Model[] = await Promise.all(['a', 'b'].map(loadModel));

  const inferred: [
    Awaited<ReturnType<typeof loadModel>>['classes'],
    Awaited<ReturnType<typeof train>>['summary']['classes'],
    ReturnType<typeof predict>['classes'],
    Parameters<typeof predict>[0]['positive'],
  ] = [[], [], [], 1];
  const mock: Model = { name: 'm', version: 1, classes, positive: 1, inputs: [] };
  const summary: Summary = {
    rows: { read: 1, train: 1, test: 0 },
    classes: [],
    objective: 0,
    iterations: 0,
    converged: true,
    metrics: { train: { auc: 1, accuracy: 1, logLoss: 0, precision: 1, recall: 1, f1: 1, confusion: [] } },
    warnings: [],
  };
  return [
    probability,
    auc,
    trained,
    imported,
    results,
    models,
    inferred,
    predict(mock, row).classes,
    summary,
  ];
}

export async function regression(): Promise<(number | undefined)[]> {
  const { model, summary } = await train({ label: 'price', task: 'regression' }, { data });
  const fromFile = await train('price.yaml', { data, task: 'regression' });
  const loaded = await loadModel('model', { task: 'regression' });
  const imported = await importModel('spark', { task: 'regression' });
  const [{ prediction, explanation }] = predict(loaded, row, { explain: true }).predictions;
  const [low, high] = predict(model, row, { interval: 0.9 }).predictions[0].interval;
  // @ts-expect-error A regressor has no classes,
  imported.model.classes;
  // @ts-expect-error nor probabilities,
  predict(model, row).predictions[0].probability;
  // @ts-expect-error nor a classifier's metrics.
  summary.metrics.train.auc;
  // @ts-expect-error There is no such task.
  await loadModel('model', { task: 'regresion' });
  return [
    prediction,
    low,
    high,
    explanation?.margin,
    fromFile.summary.metrics.test?.rmse,
    summary.coefficients?.[0].pValue,
  ];
}

export async function eitherTask(): Promise<number> {
  const model: AnyModel = await loadModel('model', { task: ['classification', 'regression'] });
  // @ts-expect-error Only once the task is known.
  predict(model, row).classes;
  const [answer] = predict(model, row).predictions;
  if (model.task === 'regression') return predict(model, row).predictions[0].prediction;
  return predict(model, row).predictions[0].probability[model.classes.indexOf(answer.prediction)];
}
