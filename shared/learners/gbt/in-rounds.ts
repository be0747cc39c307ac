// Spark's boosting in rounds. A leaf's value is its rows' mean residual, which is a Newton step with a curvature of 1.
import type { Objective } from '../../ml/losses/boosting.ts';
import type { RoundPlan } from '../../ml/round-plan.ts';
import type { FitContext } from '../../ml/trainer.ts';
import { gbtGrower } from '../../ml/trees/cart/boosting.ts';
import { GBT_LOSSES, type GbtLoss } from '../../ml/trees/cart/gbt-losses.ts';
import type { Growth } from '../../ml/trees/cart/growth.ts';
import { joinSurveys, type ShardSurvey, type Survey, surveyShard } from '../../ml/trees/cart/survey.ts';
import type { BatchBooster, Iteration, Sampling } from '../../ml/trees/rounds/batch-booster.ts';
import { boostInRounds } from '../../ml/trees/rounds/boost-in-rounds.ts';
import { fewestInLeaf, totalOf } from '../../ml/trees/rounds/sample.ts';
import type { TreeFit } from '../common/cart-fit.ts';
import { cartFitOf } from '../common/cart-training.ts';
import type { GbtClassifierParams, GbtRegressorParams } from './params.ts';

export function inRounds<Result>(
  fit: TreeFit<GbtClassifierParams | GbtRegressorParams>,
  plan: RoundPlan,
  context: FitContext,
  finish: (growth: Growth, sampling: Sampling) => Result,
) {
  const { examples, settings, weigh } = cartFitOf(fit);
  const { lossType, maxIter, stepSize } = fit.params;
  const loss: GbtLoss = GBT_LOSSES[lossType];

  const booster: BatchBooster<ShardSurvey, Survey> = {
    objective: objectiveOf(loss, loss.residual),
    firstObjective: objectiveOf(loss, loss.target),
    numIterations: maxIter,
    // The residual of the squared loss is twice the error.
    learningRate: 2 * stepSize,
    numLeaves: 2 ** settings.maxDepth,
    weigh,
    survey: (shard) => surveyShard(shard, examples, settings),
    settle: (parts) => joinSurveys(parts, examples, settings, false),
    grow(table, sample, whole, earlier, count) {
      const { weights, margins } = sample;
      const maxWeight = weights.reduce((most, weight) => Math.max(most, weight), 0);
      const survey = {
        ...whole,
        rows: table.rows,
        totalWeight: totalOf(weights),
        maxWeight,
        isWeighted: true,
      };
      const minInstancesPerNode = fewestInLeaf(settings.minInstancesPerNode, sample);
      const grow = gbtGrower(
        { table, facts: sample, survey },
        { ...settings, minInstancesPerNode },
        { loss, stepSize },
      );
      let growth: Growth = { ...growthOf(earlier, []), margins };
      for (let tree = 0; tree < count; tree++) growth = grow(growth);
      return growth.trees.map((tree, at) => [{ tree, gains: growth.gains[at] }]).slice(earlier.length);
    },
    leafValue: (gradient, curvature) => (curvature > 0 ? -gradient / curvature : 0),
  };
  return boostInRounds(booster, fit, plan, context, ({ iterations, losses, sampling }) =>
    finish(growthOf(iterations, losses), sampling),
  );
}

function growthOf(iterations: readonly Iteration[], losses: number[]): Growth {
  const grown = iterations.flat();
  return { trees: grown.map(({ tree }) => tree), gains: grown.map(({ gains }) => gains), losses };
}

/** `target` is what a tree is fitted to. */
function objectiveOf({ loss }: GbtLoss, target: GbtLoss['residual']): Objective {
  return {
    margins: 1,
    start: () => [0],
    derive(labels, weights, margins, pairs) {
      let total = 0;
      for (let row = 0; row < labels.length; row++) {
        pairs[2 * row] = -weights[row] * target(labels[row], margins[row]);
        pairs[2 * row + 1] = weights[row];
        total += weights[row] * loss(labels[row], margins[row]);
      }
      return total;
    },
  };
}
