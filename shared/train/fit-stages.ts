import { derivedNames, without } from '../data/prepare/lineage.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { baseOf, LEARNERS } from '../learners/registry.ts';
import type { Tuning } from '../ml/training.ts';
import { type AutomaticChoice, automaticStages } from '../pipeline/auto/automatic-stages.ts';
import { variantsOf } from '../pipeline/spec/variants.ts';
import { describeFeatures } from '../stages/features.ts';
import {
  advance,
  type FitSummary,
  type Fitting,
  fittedStages,
  isFitted,
  mergeSummaries,
  summarize,
} from '../stages/fit.ts';
import type { FittedStage } from '../stages/stage.ts';
import { taskOf } from '../tasks/registry.ts';
import { countBaseFeatures } from './base-stages.ts';
import { beginStages, type Dataset } from './dataset.ts';
import { loadPrepared, namingFileRows, type RowStats } from './prepared-shards.ts';
import { type Reviewed, reviewPrepared } from './review.ts';
import { namingVariant } from './variant-faults.ts';
import type { Variants } from './variant-request.ts';

interface Staged extends Reviewed {
  /** Where the pipeline lists no stages. */
  automatic?: AutomaticChoice;
  /** Begins the keys of a variant's values. */
  scope?: string;
}

/** All that it takes to turn a prepared shard into examples. */
export interface Design extends Staged {
  stages: FittedStage[];
  numFeatures: number;
  arities: Record<number, number>;
  binaries: [from: number, to: number][];
  /** Where the learner's base reads only the first of the features. */
  baseFeatures?: number;
  /** Where tuning chose the stages, and with them the learner's parameters. */
  tuning?: Ref<Tuning>;
}

export interface FitPass {
  reviewed: Ref<Staged>;
  fitting: Ref<Fitting>;
  pass: number;
}

export type FitState = FitPass | { design: Ref<Design> };

export const designRef = (scope = ''): Ref<Design> => `${scope}design`;

/** Fits nothing where the stages must first be chosen: from a sample, or by tuning. */
export async function beginFitting(
  refs: { dataset: Ref<Dataset>; rowStats: Ref<RowStats> },
  context: StepContext,
): Promise<FitState | { toDesign: Ref<Reviewed> } | { toTune: Variants }> {
  const value = await reviewPrepared(refs, context);
  const reviewed = await context.work.put('reviewed', value);
  if (value.isAutomatic) return { toDesign: reviewed };
  const { shards, pipeline } = value;
  if (pipeline.stageGrid) {
    const parallelism = pipeline.tune?.parallelism ?? 1;
    return { toTune: { reviewed, shards, count: variantsOf(pipeline).length, parallelism } };
  }
  return nextState(reviewed, beginStages(value), 1, context);
}

export async function chooseStages(
  refs: { reviewed: Ref<Reviewed>; sample: Ref<LabelledSample> },
  context: StepContext,
): Promise<FitState> {
  const [reviewed, sample] = await Promise.all([
    context.work.get(refs.reviewed),
    context.work.get(refs.sample),
  ]);
  const { features, source, prepare, learner } = reviewed.pipeline;
  const { featuresCol, weightCol, offsetCol } = learner.params;
  const { members, mostCategories } = LEARNERS[learner.type];
  const stored = reviewed.inputs.filter((field) => field.type === 'string' && !field.reading);
  const automatic = automaticStages({
    sample: { ...sample, table: sample.table.keep(reviewed.candidates) },
    task: await taskOf(reviewed.target).training(),
    sampleRate: reviewed.sampleRates.train,
    requested: features !== undefined,
    featuresCol,
    mostCategories: mostCategories?.(learner.params),
    plainVector: members?.othersCol,
    passed: [weightCol, offsetCol].filter((name) => name !== undefined),
    source,
    storedText: without(
      stored.map(({ name }) => name),
      derivedNames(prepare),
    ),
    vectorsWithGaps: (await context.work.get(reviewed.rowStats)).vectorsWithGaps,
    passedOver: reviewed.passedOver,
  });
  // Without plain features, the base is the only member that has anything to learn from.
  const chosen =
    members && automatic.plainCol
      ? { ...learner, params: { ...learner.params, [members.othersCol.param]: automatic.plainCol } }
      : baseOf(learner);
  const pipeline = { ...reviewed.pipeline, learner: chosen };
  const staged = await context.work.put<Staged>('staged', { ...reviewed, pipeline, automatic });
  return nextState(staged, beginStages(reviewed, automatic.stages), 1, context);
}

export const summarizeShards: PassWork<FitPass, FitSummary> = {
  async map(refs, index, context) {
    const [reviewed, fitting] = await Promise.all([
      context.work.get(refs.reviewed),
      context.work.get(refs.fitting),
    ]);
    const shard = await loadPrepared(reviewed, index, context);
    return namingVariant(reviewed, () =>
      namingFileRows(shard, 'train', () => summarize(fitting, shard.train.table)),
    );
  },
  merge: async (parts, refs, { work }) => mergeSummaries(await work.get(refs.fitting), parts),
};

export async function advanceFitting(
  refs: FitPass & { summary: Ref<FitSummary> },
  context: StepContext,
): Promise<FitState> {
  const [reviewed, fitting, summary] = await Promise.all([
    context.work.get(refs.reviewed),
    context.work.get(refs.fitting),
    context.work.get(refs.summary),
  ]);
  const advanced = namingVariant(reviewed, () => advance(fitting, summary));
  return nextState(refs.reviewed, advanced, refs.pass + 1, context);
}

export async function nextState(
  ref: Ref<Staged>,
  fitting: Fitting,
  pass: number,
  { work }: StepContext,
): Promise<FitState> {
  const reviewed = await work.get(ref);
  const { scope = '' } = reviewed;
  if (!isFitted(fitting))
    return { reviewed: ref, fitting: await work.put(`${scope}fitting/${pass}`, fitting), pass };
  const { learner, taskOptions } = reviewed.pipeline;
  const { labelCol, featuresCol } = learner.params;
  const stages = fittedStages(fitting);
  const { settleTarget } = await taskOf(reviewed.target).training();
  const target = settleTarget?.(reviewed.target, stages, labelCol, taskOptions) ?? reviewed.target;
  const features = describeFeatures(stages, reviewed.fields, featuresCol);
  const categorical = { arities: features.arities(), binaries: features.binaries() };
  const design = { ...reviewed, stages, target, numFeatures: features.size, ...categorical };
  return { design: await work.put(designRef(scope), { ...design, baseFeatures: countBaseFeatures(design) }) };
}
