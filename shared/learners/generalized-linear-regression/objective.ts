import type { Objective } from '../../ml/linear/problem.ts';
import type { Loss, RowLoss } from '../../ml/losses/loss.ts';
import { oneMarginLoss } from '../../ml/losses/one-margin.ts';
import { squaredError } from '../../ml/losses/squared.ts';
import type { Fit } from '../../ml/training.ts';
import type { Quantity } from '../../tasks/regression/target.ts';
import type { Family } from './families.ts';
import { familyOf, withinRange } from './families.ts';
import type { Link } from './links.ts';
import { linkOf } from './links.ts';
import type { GlmParams } from './params.ts';

export type GlmFit = Fit<GlmParams, Quantity>;

export interface GlmObjective extends Objective {
  /** Gaussian with the identity link, which Spark fits, and penalizes, as LinearRegression. */
  isLeastSquares: boolean;
}

export function glmObjective({ examples, params }: Pick<GlmFit, 'examples' | 'params'>): GlmObjective {
  const [family, link] = [familyOf(params), linkOf(params)];
  const usual = link.margin(withinRange(family, examples.labels?.mean ?? Number.NaN));
  const intercept = params.fitIntercept && Number.isFinite(usual) ? usual : 0;
  return {
    loss: devianceLoss(family, link),
    startLoss: oneMarginLoss(startingLoss(family, link, intercept)),
    // Only its point is used: the solver starts from its own fit, and not from a guess.
    nullModel: () => ({ intercepts: [intercept], objective: Infinity }),
    wantsHessian: true,
    isLeastSquares: family.power === 0 && link.power === 1,
  };
}

/** Half the deviance. Its curvature is Fisher's information, which makes Newton's method IRLS. */
function devianceLoss(family: Family, link: Link): Loss {
  let pearson = 0;
  // A power of a margin below 0 is no mean, or else that of its mirror image.
  const needsPositiveMargin = family.range[0] > 0 && Boolean(link.power);
  const loss = oneMarginLoss((labels, weights, margins, gradients, curvatures) => {
    let total = 0;
    for (let row = 0; row < labels.length; row++) {
      const weight = weights[row];
      gradients[row] = curvatures[row] = 0;
      if (weight === 0) continue;
      const unbounded = link.mean(margins[row]);
      // No such mean can have given the label, so the solver must step back.
      if (!Number.isFinite(unbounded) || (needsPositiveMargin && margins[row] <= 0)) return Infinity;
      const mean = withinRange(family, unbounded);
      const [slope, error, precision] = [
        link.slope(margins[row]),
        mean - labels[row],
        weight / family.variance(mean),
      ];
      gradients[row] = precision * error * slope;
      curvatures[row] = precision * slope * slope;
      pearson += precision * error * error;
      total += weight * family.loss(labels[row], mean);
    }
    return total;
  });
  return {
    ...loss,
    add(shards, coefficients, sums) {
      pearson = 0;
      loss.add(shards, coefficients, sums);
      sums.pearson += pearson;
    },
  };
}

/** Least squares on the link of each label. A label that the link can't take counts as the usual margin. */
function startingLoss(family: Family, link: Link, usual: number): RowLoss {
  const squared = squaredError({ origin: 0, unit: 1 });
  return (labels, weights, ...rest) => {
    const targets = Float64Array.from(labels, (label, row) => {
      const margin = link.margin(family.start(label, weights[row]));
      return Number.isFinite(margin) ? margin : usual;
    });
    return squared(targets, weights, ...rest);
  };
}
