// Fits boosted trees to examples that are already features, through the learner's own contract.
import { mix } from '../../../shared/data/prepare/draw.ts';
import { decodeValue, encodeValue } from '../../../shared/data/table/codec.ts';
import { LEARNERS } from '../../../shared/learners/registry.ts';
import { examplesRef } from '../../../shared/ml/examples.ts';
import { labelMoments } from '../../../shared/ml/label-moments.ts';
import { PARAM_KIT } from '../../../shared/stages/param-kit.ts';
import { stepContext } from '../../support/flows.ts';

export const drawsFor = (rows) => new Uint32Array(rows).map((_, row) => mix(row + 1));

/** Labels that are an Int32Array are classes. With `isKilled`, every move starts afresh from a stored checkpoint. */
export async function fitBoosted(shards, given = {}, { arities, classes, isKilled } = {}) {
  const labels = shards.flatMap((shard) => [...shard.labels]);
  const hasClasses = shards[0].labels instanceof Int32Array;
  const type = hasClasses ? 'BoostedTreesClassifier' : 'BoostedTreesRegressor';
  const strata = Array.from(
    { length: hasClasses ? (classes ?? new Set(labels).size) : 1 },
    (_, k) => labels.filter((label) => !hasClasses || label === k).length,
  );
  const examples = {
    key: 'examples',
    shards: shards.length,
    rows: labels.length,
    entries: shards.reduce((sum, { features: { offsets } }) => sum + offsets.at(-1) - offsets[0], 0),
    numFeatures: shards[0].features.size,
    arities,
    strata,
    labels: hasClasses ? undefined : labelMoments(Float64Array.from(labels)),
  };
  const params = LEARNERS[type].params(PARAM_KIT).parse(given);
  const fit = { key: 'fit', examples, params, target: { positive: 1 } };
  const trainer = await LEARNERS[type].training();
  const spread = async (part, inputs) => inputs.map(trainer.parts[part]);
  const context = { ...stepContext(), spread };
  for (const [i, shard] of shards.entries()) await context.work.put(examplesRef(examples, i), shard);

  trainer.check(fit);
  let job = await trainer.inMemory(fit, context);
  for (let state = job.start(); ; ) {
    state = await job.move(state);
    const fitted = job.result(state);
    if (fitted) job.close();
    if (fitted) return { ...fitted, params, fit, trainer, score: LEARNERS[type].scorer(fitted.state) };
    if (!isKilled) continue;
    state = decodeValue(new Uint8Array(Buffer.concat(encodeValue(state, false).parts))).value;
    job.close();
    job = await trainer.inMemory(fit, context);
  }
}
