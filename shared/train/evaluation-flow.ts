// Scores the training and test rows, and has the task evaluate them.

import type { Flow, Operation } from '../engine/flow/flow.ts';
import { call, callEach, defineStep } from '../engine/flow/flow.ts';
import { definePass, FAN_OUT, shardsPerBatch } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { AnyTraining } from '../learners/learner.ts';
import { LEARNERS } from '../learners/registry.ts';
import type { ExampleSet } from '../ml/examples.ts';
import {
  completeEvaluation,
  finishEvaluation,
  operations as finishOperations,
} from '../tasks/finish-flow.ts';
import type { Tallied } from '../tasks/finish-steps.ts';
import type { Evaluations } from '../tasks/metric.ts';
import type { Target } from '../tasks/prediction.ts';

export interface EvaluationRequest {
  learner: string;
  training: Ref<AnyTraining>;
  target: Ref<Target>;
  /** They have the same number of shards, and `train` has rows. */
  sets: { train: ExampleSet; test?: ExampleSet };
}

export interface TallyRequest extends Omit<EvaluationRequest, 'sets'> {
  key: string;
  /** The key of each set's examples. */
  sets: Record<string, string>;
}

const steps = () => import('./evaluate-shards.ts');
const evaluateOnlyShard = defineStep('evaluate.whole', async () => (await steps()).evaluateOnlyShard);
const tallyShard = defineStep('evaluate.shard', async () => (await steps()).tallyShard);
const tallyPass = definePass<TallyRequest, Tallied>('evaluate.tally', steps);

export const operations: Operation[] = [
  evaluateOnlyShard,
  tallyShard,
  ...tallyPass.operations,
  ...finishOperations,
];

export function* evaluateLearner({
  sets: { train, test },
  ...rest
}: EvaluationRequest): Flow<Ref<Evaluations>> {
  const key = 'evaluate';
  const { task } = LEARNERS[rest.learner];
  const request = { ...rest, key, sets: { train: train.key, ...(test && { test: test.key }) } };
  const evaluations: string =
    train.shards === 1
      ? yield* completeEvaluation(task, yield* call(evaluateOnlyShard, request), key)
      : yield* finishEvaluation(task, yield* tallyShards(request, train.shards), key);
  return evaluations;
}

/** A few shards need no merge of their own, which would store every score once more. */
function* tallyShards(request: TallyRequest, shards: number): Flow<Ref<Tallied>[]> {
  if (shards > FAN_OUT) return [yield* tallyPass.over(shards, request)];
  const inputs = Array.from({ length: shards }, (_, shard) => ({ ...request, shard }));
  return yield* callEach(tallyShard, inputs, shardsPerBatch(shards));
}
