// Trees from a Parquet file to a saved model that has been evaluated on its training and test rows.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import type { Summary } from '../shared/model/summary.ts';
import { metricValue } from '../shared/tasks/metric.ts';
import { trainInApp } from './app-training.ts';
import { FOLDER, keptFile, parquetChunks } from './data.ts';
import { inTurns, type Measured, python } from './measure.ts';
import { MEMORY_TARGET } from './memory.ts';
import { medianSeconds, mostMegabytes, printHeading, printRuns, printTarget } from './results.ts';
import { trainByCommand } from './training.ts';
import { FEATURES, treeRows } from './tree-data.ts';

/** The share of the rows to use, for a quick look. The targets are for all of them. */
const SIZE = Number(process.env.BENCH_SIZE ?? 1);
const TRAIN_SHARE = 0.8;
/** Of which a million are trained on. */
const ROWS = 1_250_000;
const BOOSTED = { BoostedTreesClassifier: { numIterations: 100, numLeaves: 31, earlyStoppingRound: 0 } };

type Tested = Measured<{ testAuc: number; testLoss: number }>;

function dataFile(rows: number): string {
  const count = Math.round(SIZE * rows);
  return keptFile(`trees-${count}.parquet`, () => parquetChunks(treeRows(count)));
}

function pipelineFile(learner: object): string {
  const path = join(FOLDER, 'trees.yaml');
  const stages = [{ VectorAssembler: { inputCols: FEATURES, outputCol: 'features' } }, learner];
  writeFileSync(path, stringify({ label: 'y', split: { train: TRAIN_SHARE, seed: 1234 }, stages }));
  return path;
}

function tested({ output: { metrics }, ...measured }: Measured<Summary>): Tested {
  const [testAuc, testLoss] = ['auc', 'logLoss'].map((name) => metricValue(metrics.test, name) ?? Number.NaN);
  return { ...measured, output: { testAuc, testLoss } };
}

const ours = async (learner: object, data: string, train = trainByCommand) =>
  tested(await train(pipelineFile(learner), data));

const peer = (script: string, data: string, ...args: string[]): Promise<Tested> =>
  python(script, [data, join(FOLDER, 'peer-model'), String(TRAIN_SHARE), ...args]);

export async function compareBoosting(): Promise<void> {
  const data = dataFile(ROWS);
  printHeading(`100 trees of 31 leaves on ${SIZE}M training rows of 28 columns`);
  const { blobfit, lightgbm } = await inTurns({
    blobfit: () => ours(BOOSTED, data),
    lightgbm: () => peer('trees_lightgbm.py', data),
  });
  printRuns('blobfit', blobfit);
  printRuns('Polars + LightGBM', lightgbm);
  printTarget('against Polars + LightGBM', medianSeconds(lightgbm) / medianSeconds(blobfit), { least: 1 });

  const inRounds = tested(await trainByCommand(pipelineFile(BOOSTED), data, { BLOBFIT_MEMORY_MB: '64' }));
  printRuns('in rounds, on the least sample', [inRounds]);
  const excess = inRounds.output.testLoss / blobfit[0].output.testLoss - 1;
  printTarget('its loss above that in memory', 100 * excess, { most: 0.5 }, '%');
}

export async function compareForests(): Promise<void> {
  const data = dataFile(ROWS);
  for (const learner of ['RandomForestClassifier', 'GBTClassifier']) {
    printHeading(`${learner} with Spark's defaults on ${SIZE}M training rows of 28 columns`);
    const { blobfit, spark } = await inTurns({
      blobfit: () => ours({ [learner]: {} }, data),
      spark: () => peer('trees_spark.py', data, learner),
    });
    printRuns('blobfit', blobfit);
    printRuns('PySpark', spark);
    printTarget('against PySpark', medianSeconds(spark) / medianSeconds(blobfit), { least: 20 });
  }
}

/** One turn each, since the app takes minutes. */
export async function compareTreeScale(): Promise<void> {
  const [few, many] = [dataFile(2_000_000), dataFile(20_000_000)];
  for (const [driver, train] of Object.entries({ 'blobfit train': trainByCommand, 'the app': trainInApp })) {
    printHeading(`100 trees on ${20 * SIZE}M rows against ${2 * SIZE}M, by ${driver} (one turn)`);
    const { small, large } = await inTurns(
      { small: () => ours(BOOSTED, few, train), large: () => ours(BOOSTED, many, train) },
      1,
    );
    printRuns(`${2 * SIZE}M rows`, small);
    printRuns(`${20 * SIZE}M rows`, large);
    printTarget('time', medianSeconds(large) / medianSeconds(small), { most: 11 });
    if (train === trainInApp) printTarget('peak memory', mostMegabytes(large), MEMORY_TARGET, ' MB');
  }
}
