import type { LabelValue } from '../../data/prepare/labels.ts';
import { secondSpellings } from '../../data/profile/lookalikes.ts';
import type { LabelledSample } from '../../data/profile/sample.ts';
import { quote } from '../../errors.ts';
import { counted, labelName, percent } from '../../words.ts';
import {
  AGAINST_NO_SIGNAL,
  fewRows,
  inOrderOfGravity,
  keepsItsPromise,
  leakMessages,
  overfitMessage,
} from '../common-warnings.ts';
import type { TrainingOutcome } from '../task-training.ts';
import type { ClassEvaluation } from './evaluation.ts';
import { findLeaks } from './leakage.ts';
import type { Classes, DecisionParams } from './target.ts';
import { CLASS_METRICS, DEFAULT_THRESHOLD } from './target.ts';

/** Below the first an AUC is of no use on any number of rows; below the second, only if chance is ruled out. */
const USELESS_AUC = 0.55;
const DOUBTFUL_AUC = 0.7;
/** An overfitted model loses at least this much of its skill on the test rows, and this share of it. */
const OVERFIT = {
  auc: { loss: 0.16, share: 0.3 },
  accuracy: { loss: 0.16, share: 0.3 },
  logLoss: { loss: 0.25, share: 0.5 },
};
const IMBALANCE_RATIO = 9;
const FEWEST_ROWS_OF_CLASS = { train: 20, test: 5 };

type Outcome = TrainingOutcome<Classes, ClassEvaluation>;

export const classWarnings = inOrderOfGravity<Outcome>({
  leakage,
  'no-signal': noSignal,
  overfit,
  'few-rows': fewRowsOfClass,
  imbalance,
  'lookalike-values': lookalikeClasses,
});

function leakage({ sample, featureColumns, target }: Outcome): string[] {
  return leakMessages(
    findLeaks(sample as LabelledSample<Int32Array>, featureColumns, target.classes.length).map(
      ({ column, accuracy, baseline }) => ({
        column,
        evidence: `alone it gets ${percent(accuracy)} of rows right, where guessing gets ${percent(baseline)}`,
      }),
    ),
  );
}

function noSignal({ evaluations: { train, test } }: Outcome): string[] {
  // Test rows of one class say nothing of signal.
  const judged = test && test.baseline.accuracy < 1 ? test : train;
  const { metrics, intervals, baseline } = judged;
  const rows = `on ${counted(metrics.rows, judged === test ? 'test row' : 'training row')}`;
  if (metrics.auc === null || !intervals.auc) {
    if (beatsGuessing(judged) || metrics.logLoss < 0.98 * baseline.logLoss) return [];
    return [
      `The model is no better than guessing: its accuracy ${rows} is ${percent(metrics.accuracy)}, and ` +
        `always naming the largest class gets ${percent(baseline.accuracy)}. ${AGAINST_NO_SIGNAL}`,
    ];
  }
  const couldBeChance = intervals.auc[0] <= baseline.auc && !beatsGuessing(judged);
  if (metrics.auc >= (couldBeChance ? DOUBTFUL_AUC : USELESS_AUC)) return [];
  return [
    `The model can hardly be told from a coin toss: its AUC ${rows} is ${metrics.auc.toFixed(2)}, and ` +
      `chance gives 0.50. ${AGAINST_NO_SIGNAL}`,
  ];
}

const beatsGuessing = ({ intervals, baseline }: ClassEvaluation) =>
  (intervals.accuracy?.[0] ?? 0) > baseline.accuracy;

function overfit({ evaluations: { train, test }, heldOutLoss, againstOverfitting }: Outcome): string[] {
  if (!test || test.baseline.accuracy === 1 || keepsItsPromise(heldOutLoss, test.intervals.logLoss))
    return [];
  const metric = ([test.metrics.auc === null ? 'accuracy' : 'auc', 'logLoss'] as const).find((name) =>
    fallsAway(name, train, test),
  );
  if (!metric) return [];
  const [trained, tested] = [train, test].map(({ metrics }) => metrics[metric] ?? 0);
  return [overfitMessage(CLASS_METRICS[metric], trained, tested, againstOverfitting)];
}

function fallsAway(metric: keyof typeof OVERFIT, train: ClassEvaluation, test: ClassEvaluation): boolean {
  const [trained, tested, interval] = [train.metrics[metric], test.metrics[metric], test.intervals[metric]];
  if (trained === null || tested === null || !interval) return false;
  const perfect = metric === 'logLoss' ? 0 : 1;
  // 0 is guessing and 1 is perfect, so that sets with different class shares can be compared.
  const skill = (value: number, { baseline }: ClassEvaluation) =>
    (value - baseline[metric]) / (perfect - baseline[metric]);
  const isBeyondChance = interval.every((end) => Math.abs(perfect - end) > Math.abs(perfect - trained));
  const before = skill(trained, train);
  const { loss, share } = OVERFIT[metric];
  return isBeyondChance && before > loss && before - skill(tested, test) > Math.max(loss, share * before);
}

function smallestClass({ perClass }: ClassEvaluation, classes: readonly LabelValue[]) {
  const counts = perClass.map(({ rows }) => rows);
  const index = counts.indexOf(Math.min(...counts));
  return { index, name: labelName(classes[index]), rows: counts[index] };
}

function fewRowsOfClass({ evaluations, target: { classes } }: Outcome): string[] {
  return fewRows(evaluations, (evaluation, set, noun) => {
    const { name, rows } = smallestClass(evaluation, classes);
    if (rows >= FEWEST_ROWS_OF_CLASS[set]) return undefined;
    return `Class ${name} has ${rows === 0 ? `no ${noun}s` : `only ${counted(rows, noun)}`}`;
  });
}

function imbalance({ evaluations: { train, test }, params, target: { classes } }: Outcome): string[] {
  const { classWeight, thresholds, threshold = DEFAULT_THRESHOLD }: DecisionParams = params;
  if (classWeight === 'balanced' || thresholds || threshold !== DEFAULT_THRESHOLD) return [];
  const { index, name, rows } = smallestClass(train, classes);
  if (train.perClass[train.baseline.class].rows <= IMBALANCE_RATIO * rows) return [];
  const { recall } = (test?.perClass[index].rows ? test : train).perClass[index];
  return [
    `Class ${name} is only ${percent(rows / train.metrics.rows)} of the training rows, and the model finds ` +
      `${percent(recall)} of that class. Judge it by precision and recall, not accuracy. To find more, set ` +
      `classWeight: balanced${classes.length === 2 ? ' or tune: { threshold: f1 }' : ''}.`,
  ];
}

function lookalikeClasses({ target }: Outcome): string[] {
  const [pair] = secondSpellings(target.classes.map(String), (name) => name);
  if (!pair) return [];
  return [
    `The label has both ${quote(pair[0])} and ${quote(pair[1])}, which count as different classes. If they mean the same, put lower(trim(…)) around it.`,
  ];
}
