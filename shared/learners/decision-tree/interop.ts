import { treeClassifierInterop, treeRegressorInterop } from '../common/tree-interop/spark-models.ts';

export const classifierInterop = treeClassifierInterop({
  className: 'classification.DecisionTreeClassificationModel',
  isEnsemble: false,
  hasClassLeaves: true,
});

export const regressorInterop = treeRegressorInterop({
  className: 'regression.DecisionTreeRegressionModel',
  isEnsemble: false,
  hasClassLeaves: false,
});
