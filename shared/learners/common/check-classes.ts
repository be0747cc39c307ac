// A classifier's faults that show only once the classes are known.
import { UserError } from '../../errors.ts';
import type { Fit, TuneOptions } from '../../ml/training.ts';
import type { Classes, DecisionParams } from '../../tasks/classification/target.ts';

export function checkClasses({ examples, params }: Fit<DecisionParams, Classes>, tune?: TuneOptions): void {
  const classes = examples.strata.length;
  const { threshold, thresholds } = params;
  const refuse = (message: string) => {
    throw new UserError('bad-parameter', message);
  };
  if (examples.strata.filter((count) => count > 0).length < 2) {
    const message = 'The training rows hold fewer than two classes. Check the label and the filters.';
    throw new UserError('single-class', message);
  }
  if (classes > 2 && threshold !== undefined)
    refuse(`threshold needs two classes, but the label has ${classes}. Give thresholds, one for each class.`);
  if (classes > 2 && tune?.taskOptions.threshold)
    refuse(`tune.threshold needs two classes, but the label has ${classes}. Remove it.`);
  if (thresholds && thresholds.length !== classes)
    refuse(
      `thresholds has ${thresholds.length} values, but the label has ${classes} classes. Give one for each.`,
    );
  if (thresholds && threshold !== undefined)
    refuse('threshold and thresholds say the same. Give only one of them.');
}
