// What to say of a linear fit that went badly.

import type { Warning } from '../../errors.ts';
import { count, counted } from '../../words.ts';
import type { Training } from '../training.ts';
import type { LinearParams } from './problem.ts';

export function convergenceWarnings({ converged, iterations, params }: Training<LinearParams>): Warning[] {
  if (converged) return [];
  const advice = iterations >= params.maxIter ? `Raise maxIter above ${count(params.maxIter)}` : 'Lower tol';
  const message = `Training stopped after ${counted(iterations, 'iteration')}, short of the best fit. ${advice}, or raise regParam, which makes the fit easier to reach.`;
  return [{ code: 'not-converged', message }];
}

export function againstOverfitting({ tuning }: Training): string {
  return tuning
    ? 'Use fewer features or more rows, and check that the test rows are like the training rows.'
    : 'Raise regParam or let tune: choose it, use fewer features, or add rows.';
}
