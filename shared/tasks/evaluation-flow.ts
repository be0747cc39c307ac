import { call, callEach, defineStep, type Flow, type Operation } from '../engine/flow/flow.ts';
import { definePass, FAN_OUT, shardsPerBatch } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { ExampleSet } from '../ml/examples.ts';
import type { Training } from '../ml/training.ts';
import type { Evaluations } from './classification/evaluation.ts';
import type { EvaluationsByName, Finish, Tallied } from './classification/finish.ts';

export interface EvaluationRequest {
  training: Ref<Training>;
  /** They have the same number of shards, and `train` has rows. */
  sets: { train: ExampleSet; test?: ExampleSet };
  /** The index of the class that precision and recall speak of. By default the last. */
  positive?: number;
}

export interface ScoringRequest extends Omit<EvaluationRequest, 'sets'> {
  key: string;
  /** The key of each set's examples. */
  sets: Record<string, string>;
}

const steps = () => import('../train/evaluate-shards.ts');
const finishing = () => import('./classification/finish.ts');

const evaluateOnlyShard = defineStep('evaluate.whole', async () => (await steps()).evaluateOnlyShard);
const tallyShard = defineStep('evaluate.shard', async () => (await steps()).tallyShard);
const tallyPass = definePass<ScoringRequest, Tallied>('evaluate.tally', steps);
const finishParts = defineStep('evaluate.finish', async () => (await finishing()).finishParts);
const rankPass = definePass('evaluate.rank', async () => (await finishing()).rankBands, { isHeavy: true });
const finishBands = defineStep('evaluate.conclude', async () => (await finishing()).finishBands);

export const operations: Operation[] = [
  evaluateOnlyShard,
  tallyShard,
  ...tallyPass.operations,
  finishParts,
  ...rankPass.operations,
  finishBands,
];

export function* evaluateClassifier({ training, sets, positive }: EvaluationRequest): Flow<Ref<Evaluations>> {
  const key = 'evaluate';
  const { train, test } = sets;
  const request = { key, training, positive, sets: { train: train.key, ...(test && { test: test.key }) } };
  const evaluations: string =
    train.shards === 1
      ? yield* rankIfUnfinished(yield* call(evaluateOnlyShard, request), key)
      : yield* finishEvaluation(yield* tallyShards(request, train.shards), key);
  return evaluations;
}

/**
 * Evaluates each named set of rows from the summaries of a pass, or from up to FAN_OUT of its parts.
 * `key` tells apart the evaluations of one run.
 */
export function* finishEvaluation(parts: Ref<Tallied>[], key: string): Flow<Ref<EvaluationsByName>> {
  return yield* rankIfUnfinished(yield* call(finishParts, { parts, key }), key);
}

/** A few shards need no merge of their own, which would store every score once more. */
function* tallyShards(request: ScoringRequest, shards: number): Flow<Ref<Tallied>[]> {
  if (shards > FAN_OUT) return [yield* tallyPass.over(shards, request)];
  const inputs = Array.from({ length: shards }, (_, shard) => ({ ...request, shard }));
  return yield* callEach(tallyShard, inputs, shardsPerBatch(shards));
}

function* rankIfUnfinished(finish: Finish, key: string): Flow<Ref<EvaluationsByName>> {
  if ('evaluations' in finish) return finish.evaluations;
  const sums = yield* rankPass.over(finish.bands, finish.plan, key);
  return yield* call(finishBands, { plan: finish.plan, sums });
}
