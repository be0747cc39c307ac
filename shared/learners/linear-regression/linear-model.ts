// Spark divides the label by its standard deviation, and regParam too. So with squared error it minimizes
//   mean(error²) ÷ 2 + regParam × (α ‖β‖₁ + (1 − α) ‖β‖² ÷ (2 × deviation of the label)).
// Its normal equations take deviations over n, and its L-BFGS over n − 1. Huber's loss has a plain ridge penalty.

import type { LabelMoments } from '../../ml/label-moments.ts';
import { labelScale } from '../../ml/label-moments.ts';
import type { Totals } from '../../ml/linear/feature-stats.ts';
import { totalWeight, varianceBias } from '../../ml/linear/feature-stats.ts';
import { infer } from '../../ml/linear/inference.ts';
import type { LinearModel } from '../../ml/linear/linear-model.ts';
import type { Objective } from '../../ml/linear/problem.ts';
import type { Search } from '../../ml/linear/search.ts';
import { huber } from '../../ml/losses/huber.ts';
import { oneMarginLoss } from '../../ml/losses/one-margin.ts';
import type { LabelUnits } from '../../ml/losses/squared.ts';
import { squaredError } from '../../ml/losses/squared.ts';
import type { Fit } from '../../ml/training.ts';
import type { Quantity } from '../../tasks/regression/target.ts';
import type { PredictorDetails } from '../common/predictor-training.ts';
import { predictorAt } from '../common/predictor-training.ts';
import type { LinearRegressionParams } from './params.ts';
import type { LinearRegressionState } from './state.ts';

/** Up to this width Spark's `auto` solves the normal equations. */
const NORMAL_EQUATION_FEATURES = 4096;

export type RegressionFit = Fit<LinearRegressionParams, Quantity>;
type Setup = Pick<RegressionFit, 'examples' | 'params'>;

export function usesNormalEquations({ examples, params: { loss, solver } }: Setup): boolean {
  if (loss === 'huber' || solver === 'l-bfgs') return false;
  return solver === 'normal' || examples.numFeatures <= NORMAL_EQUATION_FEATURES;
}

export const regressionModel: LinearModel<
  LinearRegressionParams,
  LinearRegressionState,
  PredictorDetails,
  Quantity
> = {
  objective: (setup) => (setup.params.loss === 'huber' ? huberObjective(setup) : squaredObjective(setup)),

  modelAt(problem, { point, history, hessian }: Search, fit) {
    const { loss } = fit.params;
    const units = unitsOf(fit);
    const { predictor, scales } = predictorAt(problem.space, point, units);
    const squares = 2 * totalWeight(problem) * history[history.length - 1];
    const inference =
      loss === 'huber'
        ? { whyNot: "the loss is Huber's" }
        : infer(problem, { hessian, fitted: predictor, unit: units.unit, squares, rows: fit.examples.rows });
    const scale = loss === 'huber' ? units.unit * point[point.length - 2] : 1;
    return { state: { ...predictor, loss, scale }, details: { scales, inference, margin: 'the prediction' } };
  },

  penaltyUnit: (fit) => unitsOf(fit).unit ** (fit.params.loss === 'huber' ? -1 : 1),
  objectiveUnit(problem, fit) {
    const { unit } = unitsOf(fit);
    return fit.params.loss === 'huber' ? unit : (unit / sparkDeviation(problem, fit)) ** 2;
  },
};

function squaredObjective(setup: Setup): Objective {
  const units = unitsOf(setup);
  return {
    loss: oneMarginLoss(squaredError(units)),
    isQuadratic: true,
    wantsHessian: setup.params.regParam === 0,
    nullModel(totals) {
      const { mean, meanSquare } = labelSpread(totals, setup);
      return { intercepts: [mean], objective: meanSquare / 2 };
    },
    penaltyFactors(totals, { standardization }) {
      const ratio = standardization && usesNormalEquations(setup) ? varianceBias(totals) : 1;
      return { l1: Math.sqrt(ratio) / units.unit, l2: ratio / sparkDeviation(totals, setup) };
    },
  };
}

function huberObjective(setup: Setup): Objective {
  const units = unitsOf(setup);
  return {
    loss: huber(setup.params.epsilon, units),
    nullModel(totals) {
      const { mean, meanSquare } = labelSpread(totals, setup);
      // The loss there is at most this, which it would be if no error counted linearly.
      const scale = Math.sqrt(meanSquare) || 1;
      return { intercepts: [scale, mean], objective: scale };
    },
    penaltyFactors: () => ({ l1: 0, l2: units.unit }),
  };
}

function momentsOf({ examples: { labels } }: Setup): LabelMoments {
  if (!labels) throw new Error('A regression has labels that are numbers');
  return labels;
}

/** Without an intercept the label can't be centred, so its size sets the unit. */
function unitsOf(setup: Setup): LabelUnits {
  const moments = momentsOf(setup);
  const deviation = labelScale(moments);
  return setup.params.fitIntercept
    ? { origin: moments.mean, unit: deviation }
    : { origin: 0, unit: Math.hypot(deviation, moments.mean) };
}

/** Of the label in the solver's units: the best constant, and the mean square around it. */
function labelSpread(totals: Totals, setup: Setup) {
  const { origin, unit } = unitsOf(setup);
  const { mean, variance } = weightedLabel(totals, setup);
  const offset = (mean - origin) / unit;
  return setup.params.fitIntercept
    ? { mean: offset, meanSquare: variance / unit ** 2 }
    : { mean: 0, meanSquare: variance / unit ** 2 + offset ** 2 };
}

function weightedLabel(totals: Totals, setup: Setup) {
  const [shift, square] = totals.labelSums.map((total) => total / totalWeight(totals));
  return { mean: momentsOf(setup).mean + shift, variance: Math.max(0, square - shift ** 2) };
}

/** What Spark divides the label by. */
function sparkDeviation(totals: Totals, setup: Setup): number {
  const { mean, variance } = weightedLabel(totals, setup);
  return Math.sqrt(variance / (usesNormalEquations(setup) ? 1 : varianceBias(totals))) || Math.abs(mean) || 1;
}
