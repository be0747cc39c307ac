// Training in one step, where the features fit in memory.

import type { Resumable } from '../../engine/flow/resumable.ts';
import type { ExampleSet, Examples } from '../examples.ts';
import { mergeSums } from '../losses/sums.ts';
import { drawSample, joinExamples } from '../sample.ts';
import { loadShards } from '../shards.ts';
import { inSharedMemory } from '../shared-memory.ts';
import type { FitContext } from '../trainer.ts';
import type { Fit, Fitted } from '../training.ts';
import { mergeFeatureStats } from './feature-stats.ts';
import type { LinearModel } from './linear-model.ts';
import { checkedProblem, fittedBy, reportProgress, solverOf, weighted } from './linear-model.ts';
import { overParts } from './parts.ts';
import type { LinearParams, Problem } from './problem.ts';
import type { Iterate } from './solver.ts';
import { warmStart, warmStartFractions } from './warm-start.ts';

export async function inMemory(
  model: LinearModel,
  fit: Fit<LinearParams>,
  context: FitContext,
): Promise<Resumable<Iterate, Fitted>> {
  const { problem, shards } = await loadProblem(model, fit, context);
  const { examples, params } = fit;
  const solver = solverOf(model);
  return {
    start: () => solver.start(problem, () => firstGuess(problem, shards, examples)),
    async move(search) {
      const sums = await overParts(
        'sum',
        shards,
        { examples, params, query: solver.queryOf(problem, search) },
        context,
      );
      const next = solver.advance(problem, search, mergeSums(sums), { shards });
      await reportProgress(problem, next, context);
      return next;
    },
    result: (search) => (search.done ? fittedBy(model, problem, search, fit) : undefined),
  };
}

/** The shards come localized. */
export async function loadProblem(model: LinearModel, fit: Fit<LinearParams>, context: FitContext) {
  const { examples } = fit;
  const isShared = context.onThreads !== undefined;
  const loaded = await loadShards(examples, context, (shard) => {
    const ready = weighted(model, shard, fit);
    return isShared ? inSharedMemory(ready) : ready;
  });
  const stats = mergeFeatureStats(await overParts('stats', loaded, { examples }, context), examples);
  const problem = checkedProblem(model, fit, stats, 'inMemory');
  const { numFeatures, features, shifts } = problem.space;
  const parts = await overParts(
    'localize',
    loaded,
    { layout: { numFeatures, features, shifts }, isShared },
    context,
  );
  return { problem, shards: parts.flat() };
}

export function firstGuess(
  problem: Problem,
  shards: readonly Examples[],
  set: ExampleSet,
): Float64Array | undefined {
  const fractions = warmStartFractions(set);
  if (!fractions || problem.method !== 'newton') return undefined;
  return warmStart(problem, joinExamples(shards.map((shard) => drawSample(shard, fractions))), set);
}
