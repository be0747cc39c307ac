// Boosting in rounds: each batch of trees is the work of a new booster on that batch's sample.
import { mix } from '../../data/prepare/draw.ts';
import type { Examples } from '../../ml/examples.ts';
import type { RoundPlan } from '../../ml/round-plan.ts';
import type { FitContext } from '../../ml/trainer.ts';
import type { Fit, Fitted } from '../../ml/training.ts';
import type { Bins } from '../../ml/trees/bins.ts';
import { Booster } from '../../ml/trees/booster.ts';
import type { Ensemble, Tree } from '../../ml/trees/ensemble.ts';
import { binSample, findBins } from '../../ml/trees/find-bins.ts';
import { type BatchBooster, gainsByFeature, treesOf } from '../../ml/trees/rounds/batch-booster.ts';
import { boostInRounds } from '../../ml/trees/rounds/boost-in-rounds.ts';
import { fewestInLeaf } from '../../ml/trees/rounds/sample.ts';
import { leafValue } from '../../ml/trees/second-order.ts';
import type { BoostedDetails } from './details.ts';
import { checkSize, faultIn } from './in-memory.ts';
import { type BoostedModel, heldOutTest } from './model.ts';
import type { BoostedParams } from './params.ts';

export function inRounds<Params extends BoostedParams, State extends Ensemble, Target>(
  model: BoostedModel<Params, State, Target>,
  fit: Fit<Params, Target>,
  plan: RoundPlan,
  context: FitContext,
) {
  const { examples, params } = fit;
  const { numFeatures, arities = {} } = examples;
  const { numIterations, learningRate, numLeaves, earlyStoppingRound } = params;
  const objective = model.objective(fit);
  const isHeldOut = heldOutTest(params);

  const booster: BatchBooster<Examples, { bins: Bins }> = {
    ...{ objective, numIterations, learningRate, numLeaves, checkSize },
    earlyStopping: isHeldOut && { isHeldOut, patience: earlyStoppingRound },
    weigh: (shard) => model.weigh(shard, fit),
    survey: (shard) => binSample(shard, examples),
    settle: (sample) => ({ bins: findBins(sample, examples, params) }),
    grow(table, sample, _, { length: first }, count) {
      const task = { ...sample, objective };
      const fault = first === 0 && faultIn(task, fit);
      if (fault) throw fault;
      const batch = new Booster(table, task, {
        ...params,
        numIterations: count,
        earlyStoppingRound: 0,
        minDataInLeaf: fewestInLeaf(params.minDataInLeaf, sample),
        // Or else each batch would draw the same bags and features.
        seed: params.seed ^ mix(first),
      });
      while (!batch.isDone) batch.iterate();
      batch.release();
      const { trees, gains, treeCounts } = batch.state;
      const grown = trees.map((tree, at) => ({ tree, gains: gains[at] }));
      return treeCounts.slice(1).map((end, at) => grown.slice(treeCounts[at], end));
    },
    leafValue(gradient, curvature, tree, leaf) {
      const extraL2 = followsSetSplit(tree, leaf) ? params.catl2 : 0;
      const least = Math.max(params.minSumHessianInLeaf, Number.EPSILON);
      return learningRate * leafValue(gradient, Math.max(curvature, least), params, extraL2);
    },
  };

  function followsSetSplit({ features, tests, left, right }: Tree, leaf: number): boolean {
    const split = Math.max(left.indexOf(~leaf), right.indexOf(~leaf));
    return Array.isArray(tests[split]) && arities[features[split]] > params.maxCatToOnehot;
  }

  return boostInRounds(booster, fit, plan, context, (boosted): Fitted<State, BoostedDetails> => {
    const { intercepts, iterations, losses, heldOut, sampling } = boosted;
    return {
      state: model.stateOf({ numFeatures, arities, intercepts, trees: iterations.flatMap(treesOf) }, fit),
      details: { gains: [...gainsByFeature(iterations)], heldOut, sampling },
      objective: losses[iterations.length],
      iterations: iterations.length,
      converged: true,
      objectiveHistory: losses,
    };
  });
}
