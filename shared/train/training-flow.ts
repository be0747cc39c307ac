// The one training workflow. Durable Functions drives it in the app, and `blobfit train` drives it in-process.

import { planSource, operations as sourceOperations } from '../data/source/plan-flow.ts';
import { call, defineStep, type Flow, type Operation } from '../engine/flow/flow.ts';
import { definePass } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Draft } from './assemble.ts';
import { evaluateLearner, operations as evaluationOperations } from './evaluation-flow.ts';
import { operations as learningOperations, trainLearner } from './fit-flow.ts';
import type { Design } from './fit-stages.ts';
import type { JobRefs } from './job.ts';
import { operations as selectionOperations, selectModel } from './selection-flow.ts';
import { fitStages, operations as stageOperations } from './stages-flow.ts';
import { fitVariant, tuneStages, operations as variantOperations } from './tuning-variants-flow.ts';
import type { Variants } from './variant-request.ts';

const fitting = () => import('./fit-stages.ts');
const featurizing = () => import('./featurize.ts');

const bind = defineStep('plan.bind', async () => (await import('./dataset.ts')).bindDataset);
const prepare = definePass('prepare', async () => (await import('./prepared-shards.ts')).prepareShards);
const beginFitting = defineStep('fit.begin', async () => (await fitting()).beginFitting);
const sampleRows = definePass('fit.sample', async () => (await import('./row-sample.ts')).sampleTrainingRows);
const chooseStages = defineStep('fit.choose', async () => (await fitting()).chooseStages);
const featurize = definePass('featurize', async () => (await featurizing()).featurizeShards);
const gather = defineStep('featurize.gather', async () => (await featurizing()).gatherExamples);
export const assemble = defineStep('assemble', async () => (await import('./assemble.ts')).assemble);

/** By the step of a run that they are shown as. */
export const TRAINING_OPERATIONS = {
  plan: [...sourceOperations, bind],
  prepare: prepare.operations,
  fit: [
    beginFitting,
    ...sampleRows.operations,
    chooseStages,
    ...stageOperations,
    ...featurize.operations,
    gather,
  ],
  train: [...variantOperations, ...learningOperations, ...selectionOperations],
  evaluate: [...evaluationOperations, assemble],
} satisfies Record<string, Operation[]>;

const firstVariant = (variants: Variants) => fitVariant({ ...variants, index: 0 });

/** Plans the source, prepares its shards and fits the stages. Where they are tuned, `choose` says which to fit. */
export function* designFeatures(
  refs: JobRefs,
  choose = firstVariant,
): Flow<{ design: Ref<Design>; shards: number }> {
  const { plan, shards } = yield* planSource(refs.request);
  const dataset = yield* call(bind, { ...refs, plan, shards });
  const rowStats = yield* prepare.over(shards, dataset);
  let state = yield* call(beginFitting, { dataset, rowStats });
  if ('toTune' in state) return { design: yield* choose(state.toTune), shards };
  if ('toDesign' in state) {
    const reviewed = state.toDesign;
    state = yield* call(chooseStages, { reviewed, sample: yield* sampleRows.over(shards, reviewed) });
  }
  return { design: yield* fitStages(state, shards), shards };
}

export function* trainModel(refs: JobRefs): Flow<Ref<Draft>> {
  const { design: whole, shards } = yield* designFeatures(refs, tuneStages);
  const featurized = yield* featurize.over(shards, whole);
  const { members, ...gathered } = yield* call(gather, { design: whole, featurized });
  const { design, request, test, training } = members
    ? yield* selectModel({ ...gathered, design: whole }, members)
    : { ...gathered, design: whole, training: yield* trainLearner(gathered.request) };
  const evaluations = yield* evaluateLearner({
    learner: request.learner.type,
    training,
    sets: { train: request.examples, test },
    target: request.target,
  });
  return yield* call(assemble, { design, featurized, training, evaluations });
}
