import { againstOverfitting, convergenceWarnings } from '../../ml/linear/advice.ts';
import { linearTrainer } from '../../ml/linear/trainer.ts';
import type { Quantity } from '../../tasks/regression/target.ts';
import type { PredictorDetails } from '../common/predictor-training.ts';
import { predictorFacts, predictorImportances, predictorSummary } from '../common/predictor-training.ts';
import type { LearnerTraining } from '../learner.ts';
import type { RegressionFit } from './linear-model.ts';
import { regressionModel, usesNormalEquations } from './linear-model.ts';
import type { LinearRegressionParams } from './params.ts';
import type { LinearRegressionState } from './state.ts';

const EXACT = { maxIter: 1000, tol: 1e-10 };

const linear = linearTrainer(regressionModel);

function exactly(fit: RegressionFit): RegressionFit {
  const { params } = fit;
  const tol = Math.min(params.tol, EXACT.tol);
  // Outliers can make up nearly all of Huber's objective, and tol is relative to that.
  if (params.loss === 'huber') return { ...fit, params: { ...params, tol } };
  // Without an L1 penalty Spark's normal equations are solved outright, whatever maxIter and tol say.
  if (!usesNormalEquations(fit) || params.regParam * params.elasticNetParam > 0) return fit;
  return {
    ...fit,
    params: {
      ...params,
      maxIter: Math.max(params.maxIter, EXACT.maxIter),
      tol,
    },
  };
}

export const training: LearnerTraining<
  LinearRegressionParams,
  LinearRegressionState,
  PredictorDetails,
  Quantity
> = {
  ...linear,
  inMemory: (fit, context) => linear.inMemory(exactly(fit), context),
  inRounds: (fit, plan, context) => linear.inRounds(exactly(fit), plan, context),
  // Ranking candidates takes less precision, but as many iterations.
  alongPath(fit, candidates, ...rest) {
    const unhurried = candidates.map((params) => ({
      ...exactly({ ...fit, params }).params,
      tol: params.tol,
    }));
    return linear.alongPath(fit, unhurried, ...rest);
  },

  importances: predictorImportances,
  summary: predictorSummary,
  describe(fitted) {
    const { loss, epsilon, regParam, elasticNetParam, maxIter, fitIntercept, standardization, weightCol } =
      fitted.params;
    const isHuber = loss === 'huber';
    return {
      objective: isHuber
        ? "Huber's mean loss plus the penalty."
        : "Half the mean squared error plus the penalty, over the label's variance.",
      fit: { ...predictorFacts(fitted), 'Scale of errors': isHuber ? fitted.state.scale : undefined },
      params: {
        loss,
        epsilon: isHuber ? epsilon : undefined,
        regParam,
        elasticNetParam,
        maxIter,
        fitIntercept,
        standardization,
        weightCol,
      },
    };
  },
  warnings: convergenceWarnings,
  againstOverfitting,
};
