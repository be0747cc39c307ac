import type { ParamKit } from '../../stages/param-kit.ts';
import type { Parsed } from '../common/cart-params.ts';
import {
  classifierParams,
  refusedColumn,
  samplingParams,
  treeParams,
  varianceParams,
} from '../common/cart-params.ts';

const boostingParams = (kit: ParamKit) => ({
  ...treeParams(kit),
  ...samplingParams(kit, 'all'),
  ...varianceParams(kit),
  maxIter: kit.z.int().min(1).default(20),
  stepSize: kit.z.number().positive().max(1).default(0.1),
  validationIndicatorCol: refusedColumn(
    kit,
    'rows cannot be marked for validation. Remove it, and let `tune: { trainRatio: 0.8, grid: { maxIter: [20, 50, 100] } }` choose the number of trees',
  ),
  /** As in Spark, it does nothing without validationIndicatorCol. */
  validationTol: kit.z.number().min(0).optional(),
});

export const classifierShape = (kit: ParamKit) => ({
  ...boostingParams(kit),
  ...classifierParams(kit),
  lossType: kit.z.enum(['logistic']).default('logistic'),
});

export const regressorShape = (kit: ParamKit) => ({
  ...boostingParams(kit),
  lossType: kit.z.enum(['squared', 'absolute']).default('squared'),
});

export type GbtClassifierParams = Parsed<typeof classifierShape>;
export type GbtRegressorParams = Parsed<typeof regressorShape>;
