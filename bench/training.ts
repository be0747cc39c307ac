// From files to a saved, evaluated model, each side in a process of its own.

import { join } from 'node:path';
import type { Summary } from '../shared/model/summary.ts';
import { metricValue } from '../shared/tasks/metric.ts';
import { type DataName, dataFile, FOLDER, type Job, pipelineFile } from './data.ts';
import { BLOBFIT, inTurns, type Measured, measure, median, python, REPEATS } from './measure.ts';
import { medianSeconds, printFigure, printHeading, printRuns, printTarget, type Trained } from './results.ts';

/** Sums over millions of rows differ in their last digits. */
const ROUNDING = 1e-9;

export const MODEL_FOLDER = join(FOLDER, 'model');

export function trainByCommand(pipeline: string, data: string, settings = {}): Promise<Measured<Summary>> {
  const args = ['train', pipeline, '--data', data, '--out', MODEL_FOLDER, '--json'];
  return measure(process.execPath, [BLOBFIT, ...args], settings);
}

export function trained({ output, ...measured }: Measured<Summary>): Measured<Trained> {
  const testAuc = metricValue(output.metrics.test, 'auc') ?? Number.NaN;
  return { ...measured, output: { objective: output.objective, testAuc } };
}

export async function blobfitTrain(
  job: Job,
  data: DataName,
  options = { allRows: false },
): Promise<Measured<Trained>> {
  return trained(await trainByCommand(pipelineFile(job, options), dataFile(data)));
}

export function peer<Output = Trained>(
  script: 'spark.py' | 'polars_sklearn.py',
  job: Job,
  data: DataName,
  ...flags: string[]
): Promise<Measured<Output>> {
  return python(script, [job, dataFile(data), join(FOLDER, 'peer-model'), ...flags]);
}

interface Targets {
  spark: number;
  warmSpark?: number;
  sklearn: number;
}

export async function compareTraining(
  title: string,
  job: Job,
  data: DataName,
  targets: Targets,
): Promise<void> {
  printHeading(title);
  const { ours, spark, sklearn } = await inTurns({
    ours: () => blobfitTrain(job, data),
    spark: () => peer('spark.py', job, data),
    sklearn: () => peer('polars_sklearn.py', job, data),
  });
  printRuns('blobfit', ours);
  printRuns('PySpark', spark);
  printRuns('Polars + scikit-learn', sklearn);
  printTarget('against PySpark', medianSeconds(spark) / medianSeconds(ours), { least: targets.spark });
  printTarget('against Polars + scikit-learn', medianSeconds(sklearn) / medianSeconds(ours), {
    least: targets.sklearn,
  });
  if (targets.warmSpark) {
    const { output } = await peer<{ seconds: number[] }>('spark.py', job, data, '--warm', String(REPEATS));
    printFigure('a warm Spark session', `${median(output.seconds).toFixed(2)} s`);
    printTarget('against a warm session', median(output.seconds) / medianSeconds(ours), {
      least: targets.warmSpark,
    });
  }
}

/** Each side splits in its own way, so objectives are compared apart from the timing, on all the rows. */
export async function compareObjectives(job: Job, data: DataName): Promise<void> {
  printHeading(`Objective of the ${job} pipeline on all rows (lower is better)`);
  const ours = (await blobfitTrain(job, data, { allRows: true })).output.objective;
  printFigure('blobfit', ours.toFixed(10));
  for (const [side, script] of [
    ['PySpark', 'spark.py'],
    ['Polars + scikit-learn', 'polars_sklearn.py'],
  ] as const) {
    const { objective } = (await peer(script, job, data, '--objective')).output;
    printFigure(side, `${objective.toFixed(10)} (${ours <= objective + ROUNDING ? 'reached' : 'MISSED'})`);
  }
}
