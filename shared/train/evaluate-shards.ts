import type { StepContext } from '../engine/flow/context.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Classifier } from '../learners/logistic-regression/classifier.ts';
import { compileScorer } from '../learners/logistic-regression/score.ts';
import { examplesRef } from '../ml/examples.ts';
import { type Finish, finishTallies, type Tallied } from '../tasks/classification/finish.ts';
import { mergeTallies, tallyScores } from '../tasks/classification/tally.ts';
import type { ScoringRequest } from '../tasks/evaluation-flow.ts';

/** A row has a margin and a probability for each class. With many classes they outweigh its features. */
const BYTES_PER_CLASS = 16;
const SHARE_OF_MEMORY_FOR_SCORES = 1 / 8;

/** A wide model's scorer takes as long to make as a small shard to score. */
const scorers = new WeakMap<Classifier, ReturnType<typeof compileScorer>>();

export async function map(request: ScoringRequest, shard: number, context: StepContext): Promise<Tallied> {
  const { classifier } = await context.work.get(request.training);
  const { numClasses } = classifier;
  const score = scorers.get(classifier) ?? compileScorer(classifier);
  scorers.set(classifier, score);
  const scoreBytes = context.sizing.memoryBytes * SHARE_OF_MEMORY_FOR_SCORES;
  const batchRows = Math.ceil(scoreBytes / (BYTES_PER_CLASS * numClasses));
  const tallies: Tallied['tallies'] = {};
  for (const [set, key] of Object.entries(request.sets)) {
    const { features, labels } = await context.work.scanning().get(examplesRef({ key }, shard));
    const tallyBatch = (from: number) => {
      const scores = score({ ...features, offsets: features.offsets.subarray(from, from + batchRows + 1) });
      const name = `${request.key}/${set}/${shard}/${from}+${scores.prediction.length}`;
      const batch = { name, scores, labels: labels.subarray(from, from + batchRows) };
      return tallyScores({ ...batch, numClasses, positive: request.positive }, context);
    };
    tallies[set] = await tallyBatch(0);
    for (let from = batchRows; from < labels.length; from += batchRows) {
      tallies[set] = await mergeTallies([tallies[set], await tallyBatch(from)], context);
    }
  }
  return { tallies };
}

export async function merge(
  parts: Tallied[],
  request: ScoringRequest,
  context: StepContext,
): Promise<Tallied> {
  const tallies: Tallied['tallies'] = {};
  for (const set of Object.keys(request.sets)) {
    tallies[set] = await mergeTallies(
      parts.map((part) => part.tallies[set]),
      context,
    );
  }
  return { tallies };
}

export async function tallyShard(
  { shard, ...request }: ScoringRequest & { shard: number },
  context: StepContext,
): Promise<Ref<Tallied>> {
  return context.work.put(`${request.key}/shards/${shard}`, await map(request, shard, context));
}

export async function evaluateOnlyShard(request: ScoringRequest, context: StepContext): Promise<Finish> {
  return finishTallies((await map(request, 0, context)).tallies, request.key, context);
}
