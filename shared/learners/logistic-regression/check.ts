// Faults that show only once the classes are known. The pipeline schema finds the others.

import { UserError } from '../../errors.ts';
import type { TuneOptions } from '../../ml/training.ts';
import type { LogisticFit } from './params.ts';

export function check({ examples, params, target }: LogisticFit, tune?: TuneOptions): void {
  const classes = examples.strata.length;
  const refuse = (message: string) => {
    throw new UserError('bad-parameter', message);
  };
  const needsTwoClasses = (setting: string, fix: string) => {
    if (classes > 2) refuse(`${setting} needs two classes, but the label has ${classes}. ${fix}`);
  };
  if (examples.strata.filter((count) => count > 0).length < 2) {
    throw new UserError(
      'single-class',
      'The training rows hold fewer than two classes. Check the label and the filters.',
    );
  }
  if (params.family === 'binomial') needsTwoClasses('family: binomial', 'Remove it, or say multinomial.');
  if (params.threshold !== undefined) needsTwoClasses('threshold', 'Give thresholds, one for each class.');
  if (tune?.taskOptions.threshold) needsTwoClasses('tune.threshold', 'Remove it.');
  if (params.thresholds && params.thresholds.length !== classes) {
    refuse(
      `thresholds has ${params.thresholds.length} values, but the label has ${classes} classes. Give one for each.`,
    );
  }
  if (params.thresholds && params.threshold !== undefined && target.positive === 0) {
    refuse(
      'threshold speaks of the positive class, which here is the first, and thresholds of both. Give only one.',
    );
  }
  if (params.solver === 'gradient-descent')
    needsTwoClasses('solver: gradient-descent', 'Remove it to use the default solver.');
}
