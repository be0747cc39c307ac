// Tunes the stages. Each variant of the pipeline gets its own fit of them and its own examples, on which the learner's
// candidates are cross-validated. The examples are then freed, so a run never holds more than `parallelism` sets.

import type { Flow, Operation, SubFlow } from '../engine/flow/flow.ts';
import { call, callEach, defineFlow, defineStep, restartWith } from '../engine/flow/flow.ts';
import { definePass, FAN_OUT } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Design } from './fit-stages.ts';
import { fitStages } from './stages-flow.ts';
import { tuneParams } from './tuning-flow.ts';
import { tryKey, type VariantRequest, type Variants } from './variant-request.ts';

const steps = () => import('./tuning-variants-steps.ts');
const begin = defineStep('tune.variant.begin', async () => (await steps()).beginVariant);
const featurize = definePass('tune.variant.featurize', async () => (await steps()).featurizeVariant);
const gather = defineStep('tune.variant.gather', async () => (await steps()).gatherVariant);
const free = defineStep('tune.variant.free', async () => (await steps()).freeExamples);
const choose = defineStep('tune.variants.choose', async () => (await steps()).chooseVariant);

export function* fitVariant(variant: VariantRequest): Flow<Ref<Design>> {
  return yield* fitStages(yield* call(begin, variant), variant.shards);
}

/** Where the variant needs a sample and was given none, gives the size of that and scores nothing. */
const tryVariant = defineFlow('tune.variant', function* (variant: VariantRequest): Flow<number | null> {
  const key = tryKey(variant);
  const design = yield* fitVariant(variant);
  const counts = yield* featurize.over(variant.shards, { design, key }, key);
  const { request, neededSample } = yield* call(gather, { ...variant, design, counts });
  if (neededSample === null) yield* tuneParams(request);
  yield* call(free, request.examples);
  return neededSample;
});

/** From variant `from` on. Gives the smallest sample that any needs. */
const tryVariants: SubFlow<Variants & { from: number; needed: number | null }, number | null> = defineFlow(
  'tune.variants',
  function* ({ from, needed, ...variants }) {
    const to = Math.min(variants.count, from + Math.min(variants.parallelism, FAN_OUT));
    const wave = Array.from({ length: to - from }, (_, i) => ({ ...variants, index: from + i }));
    const sizes = [needed, ...(yield* callEach(tryVariant, wave))].filter((rows) => rows !== null);
    const smallest = sizes.length > 0 ? Math.min(...sizes) : null;
    return to === variants.count ? smallest : yield* restartWith({ ...variants, from: to, needed: smallest });
  },
);

export const operations: Operation[] = [
  begin,
  ...featurize.operations,
  gather,
  free,
  choose,
  tryVariant,
  tryVariants,
];

/** Gives the winner's design, with the learner's parameters chosen too. */
export function* tuneStages(variants: Variants): Flow<Ref<Design>> {
  const sampleRows = yield* call(tryVariants, { ...variants, from: 0, needed: null });
  if (sampleRows === null) return yield* call(choose, variants);
  yield* call(tryVariants, { ...variants, sampleRows, from: 0, needed: null });
  return yield* call(choose, { ...variants, sampleRows });
}
