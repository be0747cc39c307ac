// Binds a pipeline to the columns that its files turned out to have, and so checks it before any row is prepared.

import type { SourceField } from '../data/formats/source-field.ts';
import { among, derivation, distinctNames, includesName } from '../data/prepare/lineage.ts';
import { type Preparation, preparedFields } from '../data/prepare/prepare.ts';
import type { SourcePlan } from '../data/source/plan.ts';
import type { PlannedSource } from '../data/source/plan-flow.ts';
import type { ScalarType } from '../data/table/column.ts';
import { type Field, findField, nameKey } from '../data/table/column.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { quote, UserError } from '../errors.ts';
import type { Candidate } from '../ml/training.ts';
import { chartColumns } from '../pipeline/spec/chart-spec.ts';
import type { Pipeline } from '../pipeline/spec/parse-pipeline.ts';
import { type Variant, variantsOf } from '../pipeline/spec/variants.ts';
import { beginFit, type Fitting } from '../stages/fit.ts';
import { type ColumnChoice, checkColumns, chooseColumns, namesOf } from './choose-columns.ts';
import { type Job, type JobRefs, offsetColumns, sideColumns } from './job.ts';
import { checkVariants } from './variant-faults.ts';

export interface Dataset extends JobRefs, PlannedSource, ColumnChoice {
  pipeline: Pipeline;
  /** Whether its stages are to be chosen from the data. */
  isAutomatic: boolean;
  preparation: Preparation;
  /** The source's columns. */
  inputs: SourceField[];
  /** The prepared columns. */
  fields: Field[];
  labelType: ScalarType;
  /** Where this is one variant of a pipeline that tunes its stages. `preparation` serves them all. */
  variant?: Candidate['params'];
}

export async function bindDataset(
  refs: JobRefs & PlannedSource,
  { work }: StepContext,
): Promise<Ref<Dataset>> {
  const [job, plan] = await Promise.all([work.get(refs.job), work.get(refs.plan)]);
  if (refs.shards === 0) throw allPruned(plan);
  const direct = directPipeline(job.pipeline, plan);
  const pipeline = direct ?? job.pipeline;
  const isAutomatic = !direct && pipeline.stages.length === 0;
  const variants = variantsOf(pipeline);
  checkVariants(variants, (variant) => checkColumns(variant.pipeline, plan));
  const choices = variants.map((variant) => chooseColumns(variant.pipeline, plan));
  const choice = {
    ...choices[0],
    candidates: distinctNames(choices.flatMap(({ candidates }) => candidates)),
  };
  const preparation = preparationFor({ ...job, pipeline }, plan, choice.candidates);
  const { fields, labelType } = preparedFields(plan.fields, preparation);
  refuseChartedVectors(pipeline, fields);
  const dataset: Dataset = {
    ...refs,
    ...choice,
    pipeline,
    isAutomatic,
    preparation,
    inputs: plan.fields,
    fields,
    labelType,
  };
  if (!isAutomatic) checkVariants(variants, (variant) => beginStages(bindVariant(dataset, variant, plan)));
  return work.put('dataset', dataset);
}

/** The stages see only the columns that they would see if the variant were written out. */
export function bindVariant<Whole extends Dataset>(
  whole: Whole,
  { values, pipeline }: Variant<Pipeline>,
  plan: SourcePlan,
): Whole {
  const choice = chooseColumns(pipeline, plan);
  const own = new Set([...choice.candidates, ...sideColumns(pipeline)].map(nameKey));
  const fields = whole.fields.filter(({ name }) => own.has(nameKey(name)));
  return { ...whole, ...choice, pipeline, fields, variant: values };
}

export function beginStages({ pipeline, fields, passedOver }: Dataset, stages = pipeline.stages): Fitting {
  return beginFit(stages, fields, { excludeFromDot: namesOf(passedOver) });
}

/** A learner that is listed alone trains straight on its featuresCol, as in Spark, if the source has that vector. */
function directPipeline(pipeline: Pipeline, { fields }: SourcePlan): Pipeline | undefined {
  const { alone, ignore, learner } = pipeline;
  const field = findField(fields, learner.params.featuresCol);
  if (!alone || field?.type !== 'vector' || includesName(ignore, field.name)) return undefined;
  return { ...pipeline, learner: alone.learner, tune: alone.tune, features: [field.name] };
}

function preparationFor({ pipeline, liveInputs }: Job, plan: SourcePlan, candidates: string[]): Preparation {
  const { prepare: steps, label, split } = pipeline;
  const read = plan.fields.map(({ name }) => name);
  const variants = variantsOf(pipeline).map((variant) => variant.pipeline);
  return {
    steps,
    label,
    split,
    keep: distinctNames([...candidates, ...variants.flatMap(sideColumns)]).sort(),
    originals: among(read, [
      ...derivation(steps, [...candidates, ...variants.flatMap(offsetColumns)]).inputs,
      ...liveInputs,
    ]),
  };
}

function refuseChartedVectors({ charts }: Pipeline, fields: readonly Field[]): void {
  const column = charts.flatMap(chartColumns).find((name) => findField(fields, name)?.type === 'vector');
  if (column === undefined) return;
  const message = `A chart can't show ${quote(column)}, which holds vectors. Remove that chart.`;
  throw new UserError('wrong-type', message, { column });
}

function allPruned({ rowsPruned, filesPruned }: SourcePlan): UserError {
  return new UserError(
    'no-rows',
    rowsPruned + filesPruned > 0
      ? "No rows are left after the filters: the files' partitions and statistics rule out every one. Check the filters against the data."
      : 'The files have no rows. Upload data that has some.',
  );
}
