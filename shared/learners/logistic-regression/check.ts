// Faults that show only once the classes are known. The pipeline schema finds the others.
import { UserError } from '../../errors.ts';
import type { FeatureStats } from '../../ml/linear/feature-stats.ts';
import type { TrainingRequest } from '../../ml/training.ts';

export function checkRequest({ examples, params, tune, positive }: TrainingRequest): void {
  const classes = examples.classCounts.length;
  const refuse = (message: string) => {
    throw new UserError('bad-parameter', message);
  };
  const needsTwoClasses = (setting: string, fix: string) => {
    if (classes > 2) refuse(`${setting} needs two classes, but the label has ${classes}. ${fix}`);
  };
  if (examples.classCounts.filter((count) => count > 0).length < 2) {
    throw new UserError(
      'single-class',
      'The training rows hold fewer than two classes. Check the label and the filters.',
    );
  }
  if (params.family === 'binomial') needsTwoClasses('family: binomial', 'Remove it, or say multinomial.');
  if (params.threshold !== undefined) needsTwoClasses('threshold', 'Give thresholds, one for each class.');
  if (tune?.threshold) needsTwoClasses('tune.threshold', 'Remove it.');
  if (params.thresholds && params.thresholds.length !== classes) {
    refuse(
      `thresholds has ${params.thresholds.length} values, but the label has ${classes} classes. Give one for each.`,
    );
  }
  if (params.thresholds && params.threshold !== undefined && positive === 0) {
    refuse(
      'threshold speaks of the positive class, which here is the first, and thresholds of both. Give only one.',
    );
  }
  if (params.solver === 'gradient-descent') {
    needsTwoClasses('solver: gradient-descent', 'Remove it to use the default solver.');
    if (tune)
      refuse(
        "solver: gradient-descent can't be tuned. Remove tune, or remove solver to use the default one.",
      );
  }
}

export function checkWeights({ classWeights, squaredWeights }: FeatureStats): void {
  if (classWeights.filter((weight) => weight > 0).length < 2) {
    throw new UserError(
      'single-class',
      'Fewer than two classes have training rows with a weight above 0. Check the values of weightCol.',
    );
  }
  if (!(squaredWeights > 0 && Number.isFinite(squaredWeights))) {
    throw new UserError(
      'bad-weights',
      'The weights are too large or too small to square. Rescale weightCol.',
    );
  }
}
