// Gives a batch the leaf values that boosting on all rows would.
//
// A tree's gradients depend on the trees before it, so exact sums would take a pass for each tree. But one pass gives
// every leaf's sums at the margins that the batch starts from, and gradients change little within a batch. So the trees
// are replayed on a sample, other than the one they were grown on, and each leaf's sums are corrected by the error that
// this sample makes in it at the start: a control variate.
import type { Objective } from '../../losses/boosting.ts';
import { weightedQuantile } from '../../losses/quantile.ts';
import type { BinnedTable } from '../binned-table.ts';
import { Derivatives } from '../derivatives.ts';
import type { Tree } from '../ensemble.ts';
import type { BatchBooster, Iteration } from './batch-booster.ts';
import { LeafFinder, type LeafRows } from './leaf-finder.ts';
import { type LeafSum, type LeafSums, leafSumAt, pairsOf, sumLeaf } from './leaf-sums.ts';
import type { Sample } from './sample.ts';

/** Of the differences between a tree's leaves. */
const DIGITS = 9;

export interface Batch {
  iterations: Iteration[];
  objective: Objective;
  /** From all rows, at the margins that it starts from. */
  sums: LeafSums;
}

export interface Refitted {
  iterations: Iteration[];
  /** How far the sample's mean loss has moved after each. */
  lossChanges: number[];
}

/** The sample's margins are moved to the end of the batch. */
export function refit(
  { iterations, objective, sums }: Batch,
  table: BinnedTable,
  sample: Sample,
  booster: BatchBooster,
): Refitted {
  const { arena, rows } = table;
  const mark = arena.mark();
  const finder = new LeafFinder(table);
  const { order } = finder;
  const derivatives = new Derivatives(arena, objective, sample.labels, sample.weights);
  const { labels, weights, margins } = derivatives;
  margins.set(sample.margins);
  const startPairs = new Float64Array(2 * margins.length);
  objective.derive(labels, weights, margins, startPairs);
  let leavesBefore = 0;

  /** The sample's own error says which of its quantiles is that of all rows. */
  function quantileOf(leaf: LeafRows, alpha: number, error: number): number {
    const own = order.subarray(leaf.from, leaf.to);
    const [residuals, ownWeights] = [new Float64Array(own.length), new Float64Array(own.length)];
    for (let i = 0; i < own.length; i++) {
      residuals[i] = labels[own[i]] - margins[own[i]];
      ownWeights[i] = weights[own[i]];
    }
    const level = alpha + error / gradientRange(objective);
    return weightedQuantile(residuals, ownWeights, Math.max(0, Math.min(1, level)));
  }

  function refitTree(grown: Tree): Tree {
    const { margin = 0 } = grown;
    const [start, now] = [pairsOf(startPairs, margin, rows), derivatives.pairsOf(margin)];
    const slope = slopeOf(now, start);
    const tree: Tree = { ...grown, leaves: [], covers: [] };
    const rounded = roundingFor(grown);
    const leaves = finder.find(grown);
    for (const [index, leaf] of leaves.entries()) {
      const all = leafSumAt(sums, leavesBefore++);
      const before = sumLeaf(order, leaf, start, weights);
      let value: number;
      if (objective.quantile === undefined) {
        const { gradient, curvature } = corrected(sumLeaf(order, leaf, now, weights), before, all, slope);
        value = booster.leafValue(gradient, curvature, grown, index);
      } else if (before.weight > 0) {
        const error = slope * (before.gradient / before.weight - all.gradient / all.weight);
        value = booster.learningRate * quantileOf(leaf, objective.quantile, error);
      } else value = grown.leaves[index];
      tree.leaves.push(rounded(value));
      tree.covers.push(all.weight);
    }
    finder.add(tree, margins, objective.margins, leaves);
    return tree;
  }

  const refitted: Refitted = { iterations: [], lossChanges: [] };
  const startLoss = derivatives.update();
  for (const iteration of iterations) {
    refitted.iterations.push(iteration.map(({ tree, gains }) => ({ tree: refitTree(tree), gains })));
    refitted.lossChanges.push(derivatives.update() - startLoss);
  }
  sample.margins.set(margins);
  arena.rewind(mark);
  return refitted;
}

/** The last digits of a sum over shards depend on where they were cut, and later trees would magnify them. */
function roundingFor({ leaves }: Tree): (value: number) => number {
  const spread = leaves.reduce((most, value) => Math.max(most, Math.abs(value - leaves[0])), 0);
  const scale = 10 ** (DIGITS - Math.ceil(Math.log10(spread || Math.abs(leaves[0]))));
  return (value) => (Number.isFinite(value * scale) ? Math.round(value * scale) / scale + 0 : value);
}

/** Estimates all rows' sums `now`. The sample is scaled to have their curvature at the start. */
function corrected(now: LeafSum, before: LeafSum, all: LeafSum, slope: number): Omit<LeafSum, 'weight'> {
  if (!(before.curvature > 0 && now.curvature > 0)) return { ...all, gradient: slope * all.gradient };
  const scale = all.curvature / before.curvature;
  return {
    gradient: scale * now.gradient + slope * (all.gradient - scale * before.gradient),
    curvature: scale * now.curvature,
  };
}

/** Of the present gradients on those at the start: how much of an error in those is left in these. */
function slopeOf(now: Float64Array, start: Float64Array): number {
  let products = 0;
  let squares = 0;
  for (let at = 0; at < start.length; at += 2) {
    products += now[at] * start[at];
    squares += start[at] * start[at];
  }
  return squares > 0 ? products / squares : 1;
}

/** By how much a quantile loss's gradient jumps where the margin passes the label. */
function gradientRange(objective: Objective): number {
  const pairs = new Float64Array(4);
  objective.derive(Float64Array.of(0, 0), Float64Array.of(1, 1), Float64Array.of(1, -1), pairs);
  return pairs[0] - pairs[2];
}
