import type { ParamKit } from '../../stages/param-kit.ts';
import type { Parsed } from '../common/cart-params.ts';
import {
  classImpurityParams,
  classifierParams,
  samplingParams,
  treeParams,
  varianceParams,
} from '../common/cart-params.ts';

const forestParams = (kit: ParamKit) => ({
  ...treeParams(kit),
  ...samplingParams(kit, 'auto'),
  numTrees: kit.z.int().min(1).default(20),
  bootstrap: kit.z.boolean().default(true),
});

export const classifierShape = (kit: ParamKit) => ({
  ...forestParams(kit),
  ...classifierParams(kit),
  ...classImpurityParams(kit),
});

export const regressorShape = (kit: ParamKit) => ({ ...forestParams(kit), ...varianceParams(kit) });

export type ForestClassifierParams = Parsed<typeof classifierShape>;
export type ForestRegressorParams = Parsed<typeof regressorShape>;
