// A blend takes its linear model's parameters, but for those that would give the linear model another loss.
import type { ParamKit } from '../../stages/param-kit.ts';
import { linearRegressionParams } from '../linear-regression/params.ts';
import { logisticParams } from '../logistic-regression/params.ts';

const only = <Value extends string>({ z }: ParamKit, value: Value, base: string) =>
  z.literal(value, `a blend takes only ${value}. Remove it, or make ${base} the learner`).default(value);

/** Without it, the linear model and the trees both read all features. */
const treeFeaturesCol = ({ columnName }: ParamKit) => columnName.optional();

export const blendClassifierParams = (kit: ParamKit) =>
  logisticParams(kit).safeExtend({
    treeFeaturesCol: treeFeaturesCol(kit),
    family: only(kit, 'auto', 'LogisticRegression'),
    solver: only(kit, 'auto', 'LogisticRegression'),
  });

export const blendRegressorParams = (kit: ParamKit) =>
  linearRegressionParams(kit).safeExtend({
    treeFeaturesCol: treeFeaturesCol(kit),
    loss: only(kit, 'squaredError', 'LinearRegression'),
  });
