// What sets the classifier and the regressor apart, for every way of fitting them.
import { DRAW_RANGE, mix } from '../../data/prepare/draw.ts';
import { UserError } from '../../errors.ts';
import type { Examples } from '../../ml/examples.ts';
import { absolute, logLoss, type Objective, poisson, quantile, squared } from '../../ml/losses/boosting.ts';
import { balanced } from '../../ml/shards.ts';
import type { Fit, TuneOptions } from '../../ml/training.ts';
import type { Ensemble } from '../../ml/trees/ensemble.ts';
import type { Classes } from '../../tasks/classification/target.ts';
import type { Quantity } from '../../tasks/regression/target.ts';
import { checkClasses } from '../common/check-classes.ts';
import { decisionRule } from '../common/decision-rule.ts';
import { type BoostedParams, type ClassifierParams, objectiveName, type RegressorParams } from './params.ts';
import type { BoostedClassifier, BoostedRegressor } from './state.ts';

const DEFAULT_ALPHA = 0.9;
/** Keeps the rows for early stopping independent of folds, samples and bags. */
const HOLD_OUT_SALT = 0x5f35_6495;

export interface BoostedModel<
  Params extends BoostedParams = BoostedParams,
  State extends Ensemble = Ensemble,
  Target = unknown,
> {
  check(fit: Fit<Params, Target>, tune?: TuneOptions): void;
  objective(fit: Fit<Params, Target>): Objective;
  /** Its name, in a sentence. */
  loss(params: Params): string;
  weigh(shard: Examples, fit: Fit<Params, Target>): Examples;
  stateOf(ensemble: Ensemble, fit: Fit<Params, Target>): State;
}

/** Tells the rows that early stopping holds out by their draws. Undefined where it is off. */
export function heldOutTest({ earlyStoppingRound, validationFraction, seed }: BoostedParams) {
  if (earlyStoppingRound === 0) return undefined;
  const salt = mix(mix(seed) + HOLD_OUT_SALT);
  return (draw: number) => mix(draw ^ salt) >>> 0 < validationFraction * DRAW_RANGE;
}

export const classifierModel: BoostedModel<ClassifierParams, BoostedClassifier, Classes> = {
  check(fit, tune) {
    checkClasses(fit, tune);
    const classes = fit.examples.strata.length;
    if (fit.params.objective === 'binary' && classes > 2) {
      const message = `objective: binary needs two classes, but the label has ${classes}. Remove it.`;
      throw new UserError('bad-parameter', message);
    }
  },
  objective: ({ examples }) => logLoss(examples.strata.length),
  loss: () => 'log loss',
  weigh: (shard, { examples, params }) =>
    params.classWeight === 'balanced' ? balanced(shard, examples) : shard,
  stateOf: (ensemble, { params, target }) => ({
    ...ensemble,
    ...decisionRule(ensemble.intercepts.length, params, target.positive),
  }),
};

export const regressorModel: BoostedModel<RegressorParams, BoostedRegressor, Quantity> = {
  check({ examples: { labels }, params }) {
    if (params.objective !== 'poisson' || !labels || labels.min >= 0) return;
    const message = `objective: poisson takes labels of at least 0, and a training row has ${labels.min}. Filter for a label >= 0, or choose another objective.`;
    throw new UserError('bad-label', message);
  },
  objective: ({ params }) =>
    ({ squared, absolute, poisson, quantile: quantile(params.alpha ?? DEFAULT_ALPHA) })[
      objectiveName(params)
    ],
  loss: (params) =>
    ({
      squared: 'squared error, halved',
      absolute: 'absolute error',
      poisson: 'Poisson loss',
      quantile: `loss of the ${params.alpha ?? DEFAULT_ALPHA} quantile`,
    })[objectiveName(params)],
  weigh: (shard) => shard,
  stateOf: (ensemble, { params }) => ({ ...ensemble, objective: objectiveName(params) }),
};
