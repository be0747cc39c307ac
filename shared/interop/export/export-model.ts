import { sparkFolder } from '../../data/formats/spark-ml/write-folder.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { type Field, nameKey } from '../../data/table/column.ts';
import { quote, type Warning } from '../../errors.ts';
import { LEARNERS } from '../../learners/registry.ts';
import type { Model } from '../../model/model.ts';
import { inStage } from '../../stages/plan.ts';
import { taskOf } from '../../tasks/registry.ts';
import { scoringSteps } from '../scoring-steps.ts';
import { deriveColumn, exportStep } from './feature-stages.ts';
import { SparkPipeline } from './spark-pipeline.ts';

const SQL_SETTINGS: Warning = {
  code: 'spark-sql-settings',
  message:
    "The model's SQL was written for spark.sql.ansi.enabled=false and spark.sql.session.timeZone=UTC. Set both in the job that loads it; Spark 4 turns ANSI mode on by default.",
};

/** The files of a PipelineModel that scores the model's raw columns. */
export async function exportToSpark(
  model: Model,
): Promise<{ files: Map<string, Uint8Array>; warnings: Warning[] }> {
  const { inputs, steps, features, offset } = scoringSteps(model);
  const { learner, target, columns, afterStages } = model;
  const task = taskOf(target);
  const given = [...model.inputs, ...(model.label?.inputs ?? [])].map(({ name }) => name);
  const pipeline = new SparkPipeline([...given, ...task.outputColumns.map((key) => columns[key])]);

  const sqlByName = new Map(model.inputs.map((input) => [nameKey(input.name), readInput(input)]));
  const sqlOf = (name: string) => sqlByName.get(nameKey(name)) ?? quoteName(name);
  for (const derived of model.derive)
    sqlByName.set(nameKey(derived.name), deriveColumn(pipeline, derived, sqlOf));
  for (const input of inputs) {
    pipeline.sql.set(input, sqlOf(input.name));
    // Spark's stages look for a vector's size in its metadata, which a column that was read may lack.
    if (input.layout)
      pipeline.addFeature('VectorSizeHint', { inputCol: pipeline.column(input), size: input.layout.size });
  }
  for (const step of steps) inStage(step, () => exportStep(pipeline, step));
  const read = { features: pipeline.column(features), ...(offset && { offset: pipeline.column(offset) }) };
  const stage = (await LEARNERS[learner.type].interop()).toSpark(learner.state, {
    features: read.features,
    helper: (hint) => pipeline.helper(hint),
    add: (feeding) => pipeline.add(feeding),
  });
  const named = Object.entries({ ...columns, ...read }).map(([key, name]) => [`${key}Col`, name]);
  pipeline.add({ ...stage, params: { ...Object.fromEntries(named), ...stage.params } });
  const { sparkStages } = await task.interop();
  for (const after of sparkStages(target, columns, afterStages, (name) => pipeline.claim(name)))
    pipeline.add(after);

  const hasSql = model.derive.length > 0 || steps.some(({ type }) => type === 'SQLTransformer');
  return {
    files: sparkFolder(pipeline.finish(), model.name, Date.parse(model.createdAt)),
    warnings: [...(hasSql ? [SQL_SETTINGS] : []), ...inputWarnings(model.inputs)],
  };
}

/** A model doesn't know whether `a.b` was a struct's field, or whether a vector was a list. */
function inputWarnings(inputs: readonly Field[]): Warning[] {
  const dotted = inputs.find(({ name }) => name.includes('.'));
  const vector = inputs.find(({ type }) => type === 'vector');
  const messages = [
    dotted &&
      `The export reads a name with a dot, such as ${quote(dotted.name)}, as one column. Make one of each field of a struct first, as in df.withColumn("a.b", df["a.b"]).`,
    vector &&
      `The export takes ${quote(vector.name)} and any other vector as Spark ML vectors. Convert a list of numbers first, with pyspark.ml.functions.array_to_vector.`,
  ];
  return messages.flatMap((message) => (message ? { code: 'spark-inputs', message } : []));
}

/** The job may have read the column as another type. A cast to a whole type would hide a fraction. */
function readInput({ name, type }: Field): string {
  return type === 'int' || type === 'long' || type === 'vector'
    ? quoteName(name)
    : `CAST(${quoteName(name)} AS ${type})`;
}
