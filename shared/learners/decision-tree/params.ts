import type { ParamKit } from '../../stages/param-kit.ts';
import type { Parsed } from '../common/cart-params.ts';
import {
  classImpurityParams,
  classifierParams,
  refusedColumn,
  treeParams,
  varianceParams,
} from '../common/cart-params.ts';

export const classifierShape = (kit: ParamKit) => ({
  ...treeParams(kit),
  ...classifierParams(kit),
  ...classImpurityParams(kit),
});

export const regressorShape = (kit: ParamKit) => ({
  ...treeParams(kit),
  ...varianceParams(kit),
  varianceCol: refusedColumn(
    kit,
    "a leaf's variance is not given out. Remove varianceCol, and ask for a prediction's interval instead",
  ),
});

export type TreeClassifierParams = Parsed<typeof classifierShape>;
export type TreeRegressorParams = Parsed<typeof regressorShape>;
