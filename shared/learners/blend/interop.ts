import { LOGISTIC } from '../boosted-trees/interop.ts';
import { mapOf, predictorOf } from '../common/tree-interop/linear-map.ts';
import { type LastStage, stackInterop } from '../common/tree-interop/stack.ts';
import { interop as linearInterop } from '../linear-regression/interop.ts';
import type { LinearRegressionState } from '../linear-regression/state.ts';

const LINEAR: LastStage<object, LinearRegressionState> = {
  sparkModel: 'LinearRegressionModel',
  interop: linearInterop,
  joined: (map) => ({ ...predictorOf(map), loss: 'squaredError', scale: 1 }),
  parted: (predictor) => ({ map: mapOf(predictor), own: {} }),
};

export const classifierInterop = stackInterop(LOGISTIC, { hasLinearPart: true });
export const regressorInterop = stackInterop(LINEAR, { hasLinearPart: true });
