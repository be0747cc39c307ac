// Spark saves a forest's leaves as class weights and its trees with a weight of 1, and divides as it scores.
import type { Ensemble, Tree } from '../../ml/trees/ensemble.ts';
import { sum } from '../../sum.ts';
import { treeClassifierInterop, treeRegressorInterop } from '../common/tree-interop/spark-models.ts';

const unweighted = ({ weight, ...tree }: Tree): Tree => tree;
const params = ({ trees }: Ensemble) => ({ numTrees: trees.length });

export const classifierInterop = treeClassifierInterop({
  className: 'classification.RandomForestClassificationModel',
  isEnsemble: true,
  hasClassLeaves: true,
  params,
  stored: (tree, ensemble) =>
    mapLeaves(unweighted(tree), ensemble, (weights) => {
      const total = sum(weights);
      return weights.map((weight) => (total === 0 ? 0 : weight / total));
    }),
  saved: (tree, ensemble) => mapLeaves(tree, ensemble, classWeights),
});

export const regressorInterop = treeRegressorInterop({
  className: 'regression.RandomForestRegressionModel',
  isEnsemble: true,
  hasClassLeaves: false,
  params,
  stored: (tree, { trees }) => ({ ...tree, weight: 1 / trees.length }),
  saved: unweighted,
});

function mapLeaves(
  tree: Tree,
  { intercepts }: Ensemble,
  convert: (values: number[], cover: number) => number[],
): Tree {
  const classes = intercepts.length;
  const leaves = tree.covers.flatMap((cover, leaf) =>
    convert(tree.leaves.slice(leaf * classes, (leaf + 1) * classes), cover),
  );
  return { ...tree, leaves };
}

/** Whole counts where the shares came from those, so that Spark gets the same shares and breaks ties alike. */
function classWeights(shares: number[], cover: number): number[] {
  const weights = shares.map((share) => share * (cover || 1));
  const counts = weights.map(Math.round);
  return counts.every((count, k) => count / cover === shares[k]) ? counts : weights;
}
