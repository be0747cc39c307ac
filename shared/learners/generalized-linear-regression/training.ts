import { UserError } from '../../errors.ts';
import { labelScale } from '../../ml/label-moments.ts';
import { againstOverfitting, convergenceWarnings } from '../../ml/linear/advice.ts';
import { infer } from '../../ml/linear/inference.ts';
import type { LinearModel } from '../../ml/linear/linear-model.ts';
import { MAX_HESSIAN_FEATURES } from '../../ml/linear/method.ts';
import { linearTrainer } from '../../ml/linear/trainer.ts';
import type { Quantity } from '../../tasks/regression/target.ts';
import { count } from '../../words.ts';
import type { PredictorDetails } from '../common/predictor-training.ts';
import {
  predictorAt,
  predictorFacts,
  predictorImportances,
  predictorSummary,
} from '../common/predictor-training.ts';
import type { LearnerTraining } from '../learner.ts';
import { familyOf } from './families.ts';
import type { Irls } from './irls.ts';
import { irls } from './irls.ts';
import { glmObjective } from './objective.ts';
import type { GlmParams } from './params.ts';
import type { GlmState } from './state.ts';
import { resolved } from './state.ts';

const MARGINS: Record<string, string> = {
  identity: 'the prediction',
  log: "the prediction's logarithm",
  logit: "the prediction's log odds",
};

const model: LinearModel<GlmParams, GlmState, PredictorDetails, Quantity> = {
  objective: glmObjective,
  solver: irls,

  fault({ features }) {
    if (features.length <= MAX_HESSIAN_FEATURES) return undefined;
    return new UserError(
      'too-many-coefficients',
      `GeneralizedLinearRegression takes up to ${count(MAX_HESSIAN_FEATURES)} features in use, and there are ${count(features.length)}. Use fewer, as by a smaller numFeatures or vocabSize, or use LinearRegression.`,
    );
  },

  modelAt(problem, { point, hessian, pearson }: Irls, { params, examples }) {
    const { predictor, scales } = predictorAt(problem.space, point);
    const hasDispersion = params.family !== 'binomial' && params.family !== 'poisson';
    const squares = hasDispersion ? pearson : undefined;
    const inference = infer(problem, { hessian, fitted: predictor, unit: 1, squares, rows: examples.rows });
    const kind = resolved(params);
    const link = kind.link ?? ['log', 'identity'][Number(kind.linkPower)];
    const margin = MARGINS[link] ?? `the prediction's ${link ?? `power ${kind.linkPower}`} link`;
    return { state: { ...predictor, ...kind }, details: { scales, inference, margin } };
  },

  penaltyUnit: (fit) =>
    glmObjective(fit).isLeastSquares && fit.examples.labels ? labelScale(fit.examples.labels) : 1,
};

export const training: LearnerTraining<GlmParams, GlmState, PredictorDetails, Quantity> = {
  ...linearTrainer(model),

  check({ examples, params }) {
    const { labels } = familyOf(params);
    const bad =
      examples.labels &&
      [examples.labels.min, examples.labels.max].find((label) => labels && !labels.takes(label));
    if (!labels || bad === undefined) return;
    throw new UserError(
      'bad-label',
      `family: ${params.family} takes labels ${labels.words}, and a training row has ${bad}. Filter for a label ${labels.sql}, or choose another family.`,
    );
  },

  importances: predictorImportances,
  summary: predictorSummary,
  describe(fitted) {
    const { regParam, maxIter, fitIntercept, weightCol, offsetCol } = fitted.params;
    const { inference } = fitted.details;
    return {
      objective: 'Half the mean deviance plus the penalty.',
      fit: {
        ...predictorFacts(fitted),
        Dispersion: 'dispersion' in inference ? inference.dispersion : undefined,
      },
      params: { ...resolved(fitted.params), regParam, maxIter, fitIntercept, weightCol, offsetCol },
    };
  },
  warnings: convergenceWarnings,
  againstOverfitting,
};
