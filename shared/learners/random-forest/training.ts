import type { Tree } from '../../ml/trees/ensemble.ts';
import { cartTraining } from '../common/cart-training.ts';
import type { ForestClassifierParams, ForestRegressorParams } from './params.ts';

export const training = cartTraining<ForestClassifierParams | ForestRegressorParams>({
  sizeParam: 'numTrees',
  autoGrid: { maxDepth: [5, 10, 15], minInstancesPerNode: [1, 10] },
  againstOverfitting: 'Lower maxDepth or raise minInstancesPerNode, let tune: choose them, or add rows.',
  stored: (tree, { impurity, numTrees }) =>
    impurity === 'variance' ? { ...tree, weight: 1 / numTrees } : withShares(tree),
});

/** A tree whose sample came out empty has no vote. */
function withShares(tree: Tree): Tree {
  const classes = tree.leaves.length / tree.covers.length;
  return {
    ...tree,
    leaves: tree.leaves.map((weight, at) => weight / (tree.covers[Math.floor(at / classes)] || 1)),
  };
}
