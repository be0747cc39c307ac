import { mapConcurrently } from '../concurrently.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { type ExampleSet, examplesRef } from '../ml/examples.ts';
import { chosenParams, joinTunings } from '../ml/tuning/choose.ts';
import { planSubsample } from '../ml/tuning/subsample.ts';
import { variantsOf } from '../pipeline/spec/variants.ts';
import { TUNABLE_METRICS } from '../tasks/registry.ts';
import { beginStages, bindVariant } from './dataset.ts';
import { countExamples, type ExampleCounts, mergeCounts, trainingSet } from './example-counts.ts';
import { featurize } from './featurize.ts';
import { type Design, designRef, type FitState, nextState } from './fit-stages.ts';
import { baseDesign } from './members.ts';
import { loadPrepared, namingFileRows } from './prepared-shards.ts';
import { labelEncoder } from './row-sample.ts';
import type { TuningRequest } from './tuning-flow.ts';
import { tuningRef } from './tuning-steps.ts';
import { namingVariant } from './variant-faults.ts';
import { tryKey, type VariantRequest, type Variants } from './variant-request.ts';

const scopeOf = (index: number) => `variants/${index}/`;
const examplesKey = (key: string) => ({ key: `${key}/examples` });

export async function beginVariant(
  { reviewed, index }: VariantRequest,
  context: StepContext,
): Promise<FitState> {
  const { work } = context;
  const scope = scopeOf(index);
  if (await work.has(designRef(scope))) return { design: designRef(scope) };
  const whole = await work.get(reviewed);
  const own = { ...bindVariant(whole, variantsOf(whole.pipeline)[index], await work.get(whole.plan)), scope };
  return nextState(await work.put(`${scope}reviewed`, own), beginStages(own), 1, context);
}

/** Only the training rows. The winner is featurized again, with its test rows and all that the report needs. */
export const featurizeVariant: PassWork<{ design: Ref<Design>; key: string }, ExampleCounts> = {
  async map({ design: ref, key }, index, context) {
    const design = baseDesign(await context.work.get(ref));
    const shard = await loadPrepared(design, index, context);
    const encode = await labelEncoder(design.target);
    const { examples } = namingVariant(design, () =>
      namingFileRows(shard, 'train', () => featurize(shard, 'train', design, encode)),
    );
    await context.work.put(examplesRef(examplesKey(key), index), examples);
    return countExamples(examples, design.target);
  },
  merge: mergeCounts,
};

export async function gatherVariant(
  variant: VariantRequest & { design: Ref<Design>; counts: Ref<ExampleCounts> },
  { work, sizing }: StepContext,
): Promise<{ request: TuningRequest; neededSample: number | null }> {
  const [design, counts] = await Promise.all([
    work.get(variant.design).then(baseDesign),
    work.get(variant.counts),
  ]);
  const { learner, tune } = design.pipeline;
  if (!tune) throw new Error('A pipeline with variants has no tune');
  const key = tryKey(variant);
  const { sampleRows } = variant;
  const examples = namingVariant(design, () => trainingSet(examplesKey(key), counts, design));
  const target = await work.put(`${key}/target`, design.target);
  const plan = sampleRows === undefined ? planSubsample(examples, tune, sizing) : undefined;
  return {
    request: { key, examples, learner, target, tune, sampleRows },
    neededSample: plan?.sampleRows ?? null,
  };
}

export async function freeExamples(set: ExampleSet, { work }: StepContext): Promise<null> {
  const refs = Array.from({ length: set.shards }, (_, shard) => examplesRef(set, shard));
  await mapConcurrently(refs, (ref) => work.delete(ref));
  return null;
}

export async function chooseVariant(variants: Variants, { work }: StepContext): Promise<Ref<Design>> {
  const all = variantsOf((await work.get(variants.reviewed)).pipeline);
  const tried = await mapConcurrently([...all.entries()], async ([index, { values }]) => ({
    values,
    tuning: await work.get(tuningRef(tryKey({ ...variants, index }))),
  }));
  const { tuning, winner } = joinTunings(tried, TUNABLE_METRICS[tried[0].tuning.metric]);
  const design = await work.get(designRef(scopeOf(winner)));
  const { learner } = design.pipeline;
  const params = { ...learner.params, ...chosenParams(tried[winner].tuning) };
  return work.put<Design>(designRef(), {
    ...design,
    pipeline: { ...design.pipeline, learner: { ...learner, params } },
    tuning: await work.put('tuning', tuning),
  });
}
