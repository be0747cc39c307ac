import { cartTraining } from '../common/cart-training.ts';
import type { TreeClassifierParams, TreeRegressorParams } from './params.ts';

export const training = cartTraining<TreeClassifierParams | TreeRegressorParams>({
  autoGrid: { maxDepth: [3, 5, 8, 12], minInstancesPerNode: [5, 20] },
  againstOverfitting: 'Lower maxDepth or raise minInstancesPerNode, let tune: choose them, or add rows.',
});
