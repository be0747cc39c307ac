import { UserError } from '../../errors.ts';
import type { LinearModel } from '../../ml/linear/linear-model.ts';
import { binomial } from '../../ml/losses/binomial.ts';
import { multinomial } from '../../ml/losses/multinomial.ts';
import { balanced } from '../../ml/shards.ts';
import { sum } from '../../sum.ts';
import type { Classes } from '../../tasks/classification/target.ts';
import type { Classifier } from './classifier.ts';
import type { LogisticParams } from './params.ts';
import type { FeatureScales } from './result.ts';
import { modelAt } from './result.ts';

/** The share that a class with no weight starts from. */
const SMALLEST_SHARE = 1e-12;

export const logisticModel: LinearModel<LogisticParams, Classifier, FeatureScales, Classes> = {
  objective({ examples: { strata }, params: { family, fitIntercept } }) {
    const loss = family === 'multinomial' || strata.length > 2 ? multinomial(strata.length) : binomial;
    return {
      loss,
      /** The intercepts that match the classes' shares. */
      nullModel({ stratumWeights: weights }) {
        const total = sum(weights);
        const logShares = Array.from(weights, (weight) =>
          Math.log(fitIntercept ? weight / total || SMALLEST_SHARE : 1 / weights.length),
        );
        const intercepts = loss.margins === 1 ? [logShares[1] - logShares[0]] : logShares;
        return {
          intercepts: fitIntercept ? intercepts : [],
          objective: weights.reduce((objective, weight, k) => objective - (weight / total) * logShares[k], 0),
        };
      },
    };
  },

  weigh: (shard, { examples, params }) => (params.classWeight === 'none' ? shard : balanced(shard, examples)),

  fault({ stratumWeights }) {
    if (stratumWeights.filter((weight) => weight > 0).length >= 2) return undefined;
    const message =
      'Fewer than two classes have training rows with a weight above 0. Check the values of weightCol.';
    return new UserError('single-class', message);
  },

  modelAt,
};
