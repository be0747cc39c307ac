import type { StepContext } from '../engine/flow/context.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { LearnerState } from '../learners/learner.ts';
import { compileScorer, LEARNERS } from '../learners/registry.ts';
import { examplesRef } from '../ml/examples.ts';
import type { Tallied } from '../tasks/finish-steps.ts';
import { finishTallies } from '../tasks/finish-steps.ts';
import { taskOf } from '../tasks/registry.ts';
import type { Finish } from '../tasks/task-training.ts';
import type { TallyRequest } from './evaluation-flow.ts';

/** Raw and final. Where a row has many scores, they outweigh its features. */
const BYTES_PER_SCORE = 16;
const SHARE_OF_MEMORY_FOR_SCORES = 1 / 8;

/** A wide model's scorer takes as long to make as a small shard to score. */
const scorers = new WeakMap<LearnerState, ReturnType<typeof compileScorer>>();

export async function map(request: TallyRequest, shard: number, context: StepContext): Promise<Tallied> {
  const [{ state }, target] = await Promise.all([
    context.work.get(request.training),
    context.work.get(request.target),
  ]);
  const { evaluator } = await taskOf(target).training();
  const score = scorers.get(state) ?? compileScorer({ type: request.learner, state });
  scorers.set(state, score);
  const scoreBytes = context.sizing.memoryBytes * SHARE_OF_MEMORY_FOR_SCORES;
  const batchRows = Math.ceil(scoreBytes / (BYTES_PER_SCORE * taskOf(target).scoresPerRow(target)));
  const tallies: Tallied['tallies'] = {};
  for (const [set, key] of Object.entries(request.sets)) {
    const { features, labels, baseMargins } = await context.work.scanning().get(examplesRef({ key }, shard));
    const tallyBatch = (from: number) => {
      const scores = score(
        { ...features, offsets: features.offsets.subarray(from, from + batchRows + 1) },
        baseMargins?.subarray(from, from + batchRows),
      );
      const name = `${request.key}/${set}/${shard}/${from}+${scores.prediction.length}`;
      const batch = { name, scores, labels: labels.subarray(from, from + batchRows) };
      return evaluator.tally(batch, target, context);
    };
    tallies[set] = await tallyBatch(0);
    for (let from = batchRows; from < labels.length; from += batchRows) {
      tallies[set] = await evaluator.merge([tallies[set], await tallyBatch(from)], context);
    }
  }
  return { tallies };
}

export async function merge(parts: Tallied[], request: TallyRequest, context: StepContext): Promise<Tallied> {
  const { evaluator } = await taskOf(LEARNERS[request.learner]).training();
  const tallies: Tallied['tallies'] = {};
  for (const set of Object.keys(request.sets)) {
    tallies[set] = await evaluator.merge(
      parts.map((part) => part.tallies[set]),
      context,
    );
  }
  return { tallies };
}

export async function tallyShard(
  { shard, ...request }: TallyRequest & { shard: number },
  context: StepContext,
): Promise<Ref<Tallied>> {
  return context.work.put(`${request.key}/shards/${shard}`, await map(request, shard, context));
}

export async function evaluateOnlyShard(request: TallyRequest, context: StepContext): Promise<Finish> {
  return finishTallies(
    LEARNERS[request.learner].task,
    [await map(request, 0, context)],
    request.key,
    context,
  );
}
