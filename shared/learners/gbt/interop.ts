import { treeClassifierInterop, treeRegressorInterop } from '../common/tree-interop/spark-models.ts';
import { GBT_REGRESSION } from '../common/tree-interop/spark-trees.ts';

/** Its trees are regression trees too. */
export const classifierInterop = treeClassifierInterop({
  ...GBT_REGRESSION,
  className: 'classification.GBTClassificationModel',
});

export const regressorInterop = treeRegressorInterop(GBT_REGRESSION);
