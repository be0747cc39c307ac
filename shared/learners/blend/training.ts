import { logLoss, squared } from '../../ml/losses/boosting.ts';
import { sum } from '../../sum.ts';
import type { Classes } from '../../tasks/classification/target.ts';
import { count } from '../../words.ts';
import { boostedTreesClassifier, boostedTreesRegressor } from '../boosted-trees/learner.ts';
import { binomialScores, softmaxScores } from '../boosted-trees/score.ts';
import { decisionRule } from '../common/decision-rule.ts';
import type { LinearPredictor } from '../common/linear-predictor.ts';
import type { CommonParams, LearnerSelection } from '../learner.ts';
import { training as linearRegression } from '../linear-regression/training.ts';
import type { Classifier } from '../logistic-regression/classifier.ts';
import type { LogisticParams } from '../logistic-regression/params.ts';
import { training as logisticRegression } from '../logistic-regression/training.ts';
import type { Members } from './blend-fit.ts';
import { chooseBlend } from './choose.ts';
import { type BlendDetails, combineBlend, type Kept } from './combine.ts';
import { planBlend } from './plan.ts';
import type { BlendState } from './state.ts';
import { type BlendTrials, loadTrial } from './trials.ts';

function blendOf(members: Members): LearnerSelection<CommonParams, BlendState, BlendDetails> {
  return {
    plan: planBlend,
    trial: (fit, trial, trials) => loadTrial(members, fit, trial, trials as BlendTrials),
    choose: (fit, trials) => chooseBlend(members, fit, trials as BlendTrials),
    combine: (fit, kept, refitted) => combineBlend(members, fit, kept as Kept, refitted),

    importances: ({ details }, most) => details.importances.slice(0, most),
    sumsByColumn: true,
    describe: ({ state, details }) => ({
      objective: 'The loss on held-out rows.',
      fit: {
        ...details.refit,
        Trees: count(state.trees.length),
        Leaves: count(sum(state.trees.map(({ leaves }) => leaves.length))),
        'Features with a coefficient': count(state.features.length),
      },
      params: details.params,
    }),
    warnings: ({ details }) => details.warnings,
    againstOverfitting: () =>
      'It did better on the training rows that it held out, so check that the test rows are like those.',
  };
}

export const classifierTraining = blendOf({
  linear: logisticRegression,
  linearName: 'Logistic regression',
  linearPart: (state: Classifier) => state,
  boosted: { type: 'BoostedTreesClassifier', learner: boostedTreesClassifier },
  objective: ({ examples }) => logLoss(examples.strata.length),
  scoresOf: (margins, width) => (width === 1 ? binomialScores(margins) : softmaxScores(margins, width)),
  decisionRule: ({ base, params, target }) =>
    decisionRule(
      (base.state as Classifier).intercepts.length,
      params as LogisticParams,
      (target as Classes).positive,
    ),
});

export const regressorTraining = blendOf({
  linear: linearRegression,
  linearName: 'Linear regression',
  linearPart: ({ features, coefficients, intercept }: LinearPredictor) => ({
    features,
    coefficients: [coefficients],
    intercepts: [intercept],
  }),
  boosted: { type: 'BoostedTreesRegressor', learner: boostedTreesRegressor },
  objective: () => squared,
  scoresOf: (prediction) => ({ prediction, rawPrediction: prediction }),
});
