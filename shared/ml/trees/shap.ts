// Path-dependent TreeSHAP (Lundberg, Erion and Lee, 2018): exact Shapley values, where a feature that is left out
// sends a row down both sides of its splits in proportion to their cover.

import type { FeatureRows } from '../examples.ts';
import { type Arities, type Ensemble, goesLeft, rootOf, type Tree } from './ensemble.ts';

/** A distinct feature on the way to a node. */
interface Step {
  feature: number;
  /** The share of the cover that comes this way without the feature. */
  without: number;
  /** 1 if the row comes this way with it, or else 0. */
  known: number;
}

/** `weights[size]` sums, over the subsets of that size, their share of the cover times their Shapley weight. */
interface Path {
  steps: Step[];
  weights: number[];
}

export interface ShapValues {
  /** The mean margin of the training rows. */
  expected: number;
  /** By feature. With `expected` they add up to the margin. */
  values: Map<number, number>;
}

export function ensembleShap({ arities, intercepts, trees }: Ensemble) {
  const splitCovers = trees.map(coversOfSplits);
  return ({ offsets, indices, values }: FeatureRows, row: number, margin: number): ShapValues => {
    const own = new Map<number, number>();
    for (let at = offsets[row]; at < offsets[row + 1]; at++) own.set(indices[at], values[at]);
    const shap = { expected: intercepts[margin], values: new Map<number, number>() };
    for (const [index, tree] of trees.entries()) {
      const { leaves, weight = 1 } = tree;
      if (tree.margin !== undefined && tree.margin !== margin) continue;
      const leafValue = (leaf: number) =>
        weight * leaves[tree.margin === undefined ? leaf * intercepts.length + margin : leaf];
      addTree(shap, { tree, arities, splitCovers: splitCovers[index], leafValue }, own);
    }
    return shap;
  };
}

function coversOfSplits({ left, right, covers }: Tree): Float64Array {
  const sums = new Float64Array(left.length);
  const coverOf = (node: number) => (node < 0 ? covers[~node] : sums[node]);
  for (let split = left.length - 1; split >= 0; split--)
    sums[split] = coverOf(left[split]) + coverOf(right[split]);
  return sums;
}

interface Explained {
  tree: Tree;
  arities: Arities;
  splitCovers: Float64Array;
  leafValue(leaf: number): number;
}

function addTree(shap: ShapValues, explained: Explained, own: Map<number, number>): void {
  const { tree, arities, splitCovers, leafValue } = explained;
  const shareOf = (child: number, split: number) =>
    splitCovers[split] > 0
      ? (child < 0 ? tree.covers[~child] : splitCovers[child]) / splitCovers[split]
      : 0.5;

  function visit(node: number, path: Path, share: number): void {
    if (node < 0) {
      const value = leafValue(~node);
      shap.expected += share * value;
      for (const step of path.steps) {
        const contribution = unwoundTotal(path, step) * (step.known - step.without) * value;
        shap.values.set(step.feature, (shap.values.get(step.feature) ?? 0) + contribution);
      }
      return;
    }
    const feature = tree.features[node];
    const earlier = path.steps.find((step) => step.feature === feature);
    const rest = earlier ? unwound(path, earlier) : path;
    const taken = (goesLeft(tree, node, own.get(feature) ?? 0, arities) ? tree.left : tree.right)[node];
    for (const child of [tree.left[node], tree.right[node]]) {
      const without = (earlier?.without ?? 1) * shareOf(child, node);
      const known = child === taken ? (earlier?.known ?? 1) : 0;
      if (without > 0 || known > 0)
        visit(child, extended(rest, { feature, without, known }), share * shareOf(child, node));
    }
  }
  visit(rootOf(tree), { steps: [], weights: [1] }, 1);
}

function extended({ steps, weights }: Path, step: Step): Path {
  const sizes = weights.length;
  const next = [0];
  for (let size = 0; size < sizes; size++) {
    next[size] += (step.without * weights[size] * (sizes - size)) / (sizes + 1);
    next.push((step.known * weights[size] * (size + 1)) / (sizes + 1));
  }
  return { steps: [...steps, step], weights: next };
}

/** Undoes `extended`, for any of the path's steps. */
function unwound(path: Path, step: Step): Path {
  const weights = path.weights.slice(1);
  unwoundTotal(path, step, weights);
  return { steps: path.steps.filter((other) => other !== step), weights };
}

/** The sum of the weights that the path would have without the step. They are written to `each`, if given. */
function unwoundTotal({ weights }: Path, { without, known }: Step, each?: number[]): number {
  const sizes = weights.length - 1;
  let above = weights[sizes];
  let total = 0;
  for (let size = sizes - 1; size >= 0; size--) {
    const scale = (without * (sizes - size)) / (sizes + 1);
    const weight = known > 0 ? (above * (sizes + 1)) / (size + 1) : weights[size] / scale;
    above = weights[size] - weight * scale;
    total += weight;
    if (each) each[size] = weight;
  }
  return total;
}
