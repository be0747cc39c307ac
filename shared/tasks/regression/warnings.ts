import { sum } from '../../sum.ts';
import { counted, figure } from '../../words.ts';
import {
  AGAINST_NO_SIGNAL,
  fewRows,
  inOrderOfGravity,
  keepsItsPromise,
  leakMessages,
  overfitMessage,
} from '../common-warnings.ts';
import type { TrainingOutcome } from '../task-training.ts';
import { rankCorrelation, winsorize } from './correlation.ts';
import type { QuantityEvaluation } from './evaluation.ts';
import type { Residuals } from './inspect.ts';
import { residualsOf } from './inspect.ts';
import { findLeaks } from './leakage.ts';
import type { Quantity } from './target.ts';
import { QUANTITY_METRICS } from './target.ts';

/** Below the first a skill is of no use on any number of rows; below the second, only if chance is ruled out. */
const USELESS_SKILL = 0.01;
const DOUBTFUL_SKILL = 0.15;
const CLEAR_RANK_CORRELATION = 0.4;
/** An overfitted model loses this much of its R² on the test rows, and either this share of it or this many times its error. */
const OVERFIT = { loss: 0.16, share: 0.3, errorRatio: 2, usualErrorRatio: 1.1 };

type Outcome = TrainingOutcome<Quantity, QuantityEvaluation, Residuals>;

export const quantityWarnings = inOrderOfGravity<Outcome>({
  leakage: ({ sample, featureColumns }) => leakMessages(findLeaks(sample, featureColumns)),
  'no-signal': noSignal,
  overfit,
  'few-rows': ({ evaluations }) => fewRows(evaluations),
});

function noSignal({ evaluations: { train, test }, inspection }: Outcome): string[] {
  // Test rows with one label say nothing of signal.
  const judged = test && test.metrics.r2 !== null ? test : train;
  const { metrics, baseline, skill } = judged;
  const couldBeChance = !skill || skill.interval[0] <= 0;
  if (skill && skill.value >= (couldBeChance ? DOUBTFUL_SKILL : USELESS_SKILL)) return [];
  // A few wild labels swamp squared errors, however well the other rows are predicted.
  const isUsuallyCloser = metrics.mae < baseline.mae;
  if (isUsuallyCloser && inspection && ranksClearly(inspection)) return [];
  const rows = counted(metrics.rows, judged === test ? 'test row' : 'training row');
  return [
    `The model is ${metrics.rmse < baseline.rmse ? 'hardly' : 'no'} better than guessing: its RMSE on ${rows} is ` +
      `${figure(metrics.rmse)}, and always predicting the mean gets ${figure(baseline.rmse)}. ${AGAINST_NO_SIGNAL}`,
  ];
}

function ranksClearly({ predictions, labels }: Residuals): boolean {
  return (
    rankCorrelation(predictions, labels) > Math.max(CLEAR_RANK_CORRELATION, 3 / Math.sqrt(labels.length))
  );
}

function overfit({
  evaluations: { train, test },
  inspection,
  heldOutLoss,
  againstOverfitting,
}: Outcome): string[] {
  const [trained, tested] = [train.metrics.r2, test?.metrics.r2 ?? null];
  const interval = test?.intervals.r2;
  if (!test || !inspection || !interval || trained === null || tested === null) return [];
  if (keepsItsPromise(heldOutLoss, test.intervals.rmse)) return [];
  // A few wild test rows lower R² too, but leave the errors of the others as they were.
  const usualError = sum(winsorize(residualsOf(inspection).map(Math.abs))) / inspection.labels.length;
  const isBeyondChance = interval[1] < trained && usualError > OVERFIT.usualErrorRatio * train.metrics.mae;
  const loss = trained - tested;
  const isLarge =
    Math.min(trained, loss) > OVERFIT.loss &&
    (loss > OVERFIT.share * trained || test.metrics.rmse > OVERFIT.errorRatio * train.metrics.rmse);
  return isBeyondChance && isLarge
    ? [overfitMessage(QUANTITY_METRICS.r2, trained, tested, againstOverfitting)]
    : [];
}
