import { keepLoaded } from '../../keep-loaded.ts';
import { isWholeEnsemble } from '../../ml/trees/ensemble.ts';
import type { ClassScores } from '../../tasks/classification/target.ts';
import type { QuantityScores } from '../../tasks/regression/target.ts';
import { binomialScores, softmaxScores } from '../boosted-trees/score.ts';
import { isWholeClassifier } from '../boosted-trees/state.ts';
import type { CommonParams, Learner } from '../learner.ts';
import { linearRegression } from '../linear-regression/learner.ts';
import { logisticRegression } from '../logistic-regression/learner.ts';
import { blendClassifierParams, blendRegressorParams } from './params.ts';
import { type BlendState, blendExplainer, blendMargins, hasWholeTerms } from './state.ts';

const training = keepLoaded(() => import('./training.ts'));
const report = keepLoaded(() => import('../common/tree-report.ts'));
const interop = keepLoaded(() => import('./interop.ts'));

const othersCol = {
  param: 'treeFeaturesCol',
  name: 'tree features',
  note: 'What the trees read: each number once, and each category as its index.',
};

function madeOf(base: string, { automatic }: Learner): Pick<Learner, 'automatic' | 'members'> {
  const note = `Blends ${base} with boosted trees, or keeps it alone if that is as good. Its parameters go here.`;
  return { automatic: automatic && { ...automatic, note }, members: { base, othersCol } };
}

export const blendClassifier: Learner<CommonParams, BlendState, ClassScores> = {
  task: 'classification',
  params: blendClassifierParams,
  ...madeOf('LogisticRegression', logisticRegression),

  isWhole: (state, classes) => isWholeClassifier(state, classes) && hasWholeTerms(state),
  scorer(state) {
    const marginsOf = blendMargins(state);
    const { intercepts, threshold, thresholds } = state;
    return intercepts.length === 1
      ? (features) => binomialScores(marginsOf(features), threshold)
      : (features) => softmaxScores(marginsOf(features), intercepts.length, thresholds);
  },
  explainer: (state) => blendExplainer(state, { isBinomial: state.intercepts.length === 1 }),

  training: async () => (await training()).classifierTraining,
  report,
  interop: async () => (await interop()).classifierInterop,
};

export const blendRegressor: Learner<CommonParams, BlendState, QuantityScores> = {
  task: 'regression',
  params: blendRegressorParams,
  ...madeOf('LinearRegression', linearRegression),

  isWhole: (state) => isWholeEnsemble(state, 1) && hasWholeTerms(state),
  scorer(state) {
    const marginsOf = blendMargins(state);
    return (features) => {
      const prediction = marginsOf(features);
      return { prediction, rawPrediction: prediction };
    };
  },
  explainer: blendExplainer,

  training: async () => (await training()).regressorTraining,
  report,
  interop: async () => (await interop()).regressorInterop,
};
