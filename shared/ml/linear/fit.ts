// Training in one step, where the features fit in memory.
import type { StepContext } from '../../engine/flow/context.ts';
import { type Job, resume } from '../../engine/flow/resumable.ts';
import { checkWeights } from '../../learners/logistic-regression/check.ts';
import { trainingOf } from '../../learners/logistic-regression/result.ts';
import { type FitOutcome, PART_STEPS } from '../../train/fit-flow.ts';
import type { ExampleSet, Examples } from '../examples.ts';
import { mergeSums } from '../losses/sums.ts';
import { planRounds } from '../round-plan.ts';
import { drawSample, joinExamples } from '../sample.ts';
import { heldBytes, loadShards, withClassWeights } from '../shards.ts';
import type { Fit, Training } from '../training.ts';
import { mergeFeatureStats } from './feature-stats.ts';
import { inSharedMemory, overParts } from './parts.ts';
import { type Problem, problemOf } from './problem.ts';
import { advance, queryOf, type Search, startSearch } from './search.ts';
import { warmStart, warmStartFractions } from './warm-start.ts';

export async function fitStep(fit: Fit, context: StepContext): Promise<FitOutcome> {
  if (fit.params.solver === 'gradient-descent') {
    const { fitByGradientDescent } = await import('../../learners/logistic-regression/gradient-descent.ts');
    return { training: await context.work.put(fit.key, await fitByGradientDescent(fit, context)) };
  }
  if (heldBytes(fit.examples) > context.sizing.memoryBytes)
    return { plan: planRounds(fit.examples, context.sizing) };
  return { training: await resume(fit.key, context, () => loadJob(fit, context)) };
}

export async function loadProblem({ examples, params }: Fit, context: StepContext) {
  const weighted = await loadShards(examples, context, (shard) => {
    const balanced = withClassWeights(shard, examples, params);
    return context.onThreads ? inSharedMemory(balanced) : balanced;
  });
  const stats = mergeFeatureStats(
    await overParts(PART_STEPS.stats, weighted, { set: examples }, context),
    examples,
  );
  checkWeights(stats);
  const problem = problemOf(stats, examples.numFeatures, params, 'inMemory');
  const { numFeatures, features, shifts } = problem.space;
  const parts = await overParts(
    PART_STEPS.localize,
    weighted,
    { layout: { numFeatures, features, shifts }, isShared: context.onThreads !== undefined },
    context,
  );
  return { problem, shards: parts.flat() };
}

async function loadJob(fit: Fit, context: StepContext): Promise<Job<Search, Training>> {
  const { problem, shards } = await loadProblem(fit, context);
  const tuning = fit.tuning ? await context.work.get(fit.tuning) : undefined;
  return {
    start: () => startSearch(problem, firstGuess(problem, shards, fit.examples)),
    async move(search) {
      const sums = await overParts(PART_STEPS.sum, shards, { query: queryOf(problem, search) }, context);
      const next = advance(problem, search, mergeSums(sums));
      await context.progress({
        unit: 'iterations',
        done: Math.max(0, next.history.length - 1),
        total: problem.maxIter,
      });
      return next;
    },
    result: (search) => (search.done ? { ...trainingOf(problem, search, fit, 0), tuning } : undefined),
  };
}

export function firstGuess(
  problem: Problem,
  shards: readonly Examples[],
  set: ExampleSet,
): Float64Array | undefined {
  const fractions = warmStartFractions(set);
  if (!fractions || problem.method !== 'newton') return undefined;
  return warmStart(problem, joinExamples(shards.map((shard) => drawSample(shard, fractions))));
}
