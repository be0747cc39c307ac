import { gbtGrower } from '../../ml/trees/cart/boosting.ts';
import { GBT_LOSSES } from '../../ml/trees/cart/gbt-losses.ts';
import { check, refuse, settingsOf } from '../common/cart-fit.ts';
import { type CartKind, cartTraining, fittedOf } from '../common/cart-training.ts';
import { inRounds } from './in-rounds.ts';
import type { GbtClassifierParams, GbtRegressorParams } from './params.ts';

const OBJECTIVES = {
  logistic: 'Twice the mean log loss.',
  squared: 'Mean squared error.',
  absolute: 'Mean absolute error.',
};

const gbt: CartKind<GbtClassifierParams | GbtRegressorParams> = {
  sizeParam: 'maxIter',
  autoGrid: { maxDepth: [3, 5], maxIter: [10, 20, 50, 100] },
  againstOverfitting:
    'Lower maxDepth or maxIter, raise minInstancesPerNode, let tune: choose them, or add rows.',
  boosting: {
    grower: (loaded, fit) =>
      gbtGrower(loaded, settingsOf(fit), {
        loss: GBT_LOSSES[fit.params.lossType],
        stepSize: fit.params.stepSize,
      }),
    objective: ({ lossType }) => OBJECTIVES[lossType],
  },
};

const shared = cartTraining(gbt);

export const training: typeof shared = {
  ...shared,
  inRounds: (fit, plan, context) =>
    inRounds(fit, plan, context, (growth, sampling) => {
      const fitted = fittedOf(gbt, fit, growth);
      return { ...fitted, details: { ...fitted.details, sampling } };
    }),
  check(fit, tune) {
    const classes = fit.examples.strata.length;
    if (classes > 2)
      refuse(
        `GBTClassifier needs two classes, as in Spark, but the label has ${classes}. Use BoostedTreesClassifier or RandomForestClassifier.`,
      );
    check(fit, tune);
  },
};
