import { againstOverfitting, convergenceWarnings } from '../../ml/linear/advice.ts';
import { strongestCoefficients } from '../../ml/linear/importances.ts';
import { linearTrainer } from '../../ml/linear/trainer.ts';
import type { Classes } from '../../tasks/classification/target.ts';
import { figure } from '../../words.ts';
import { fitFacts } from '../common/fit-facts.ts';
import type { LearnerTraining } from '../learner.ts';
import { check } from './check.ts';
import type { Classifier } from './classifier.ts';
import { logisticModel } from './linear-model.ts';
import type { LogisticParams } from './params.ts';
import type { ClassImportance } from './report.ts';
import type { FeatureScales } from './result.ts';

const linear = linearTrainer(logisticModel);

export const training: LearnerTraining<LogisticParams, Classifier, FeatureScales, Classes> = {
  ...linear,
  check,

  async inMemory(fit, context) {
    if (fit.params.solver === 'auto') return linear.inMemory(fit, context);
    const { fitByGradientDescent } = await import('./gradient-descent.ts');
    const fitted = await fitByGradientDescent(fit, context);
    return { start: () => null, move: async () => null, result: () => fitted };
  },
  inRounds: (fit, plan, context) =>
    fit.params.solver === 'auto' ? linear.inRounds(fit, plan, context) : undefined,

  importances: ({ state, details }, most): ClassImportance[] =>
    strongestCoefficients(state, details, most).map(({ margin, ...strong }) => ({
      ...strong,
      class: state.family === 'multinomial' ? margin : undefined,
    })),
  describe(fitted) {
    const { state, params } = fitted;
    const { regParam, elasticNetParam, maxIter, fitIntercept, standardization, classWeight, weightCol } =
      params;
    return {
      objective: 'Mean log loss plus the penalty.',
      fit: {
        Family: state.family,
        Solver: state.solver,
        ...fitFacts(fitted),
      },
      params: {
        ...{ regParam, elasticNetParam, maxIter, fitIntercept, standardization, classWeight, weightCol },
        threshold: params.threshold ?? state.threshold,
        thresholds: state.thresholds?.map(figure).join(', '),
      },
    };
  },
  warnings: convergenceWarnings,
  againstOverfitting,
};
