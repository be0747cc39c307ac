import { count, counted, labelName, percent } from '../../../words.ts';
import type { TaskVerdict, Tile } from '../../task-report.ts';
import { judged } from '../../task-report.ts';
import type { ClassEvaluation, MetricName } from '../evaluation.ts';
import { CLASS_METRICS } from '../target.ts';
import type { ClassResults } from './classes.ts';

const TILES: MetricName[] = ['auc', 'accuracy', 'precision', 'recall', 'f1', 'logLoss'];

export function verdict(data: ClassResults): TaskVerdict {
  const { train, test } = data.evaluations;
  const { metrics, intervals, baseline, positive } = test ?? train;
  const scope =
    positive === undefined
      ? 'are means over the classes, weighted by their rows'
      : `are for class ${labelName(data.target.classes[positive])}`;
  const tiles = TILES.flatMap((name): Tile[] => {
    const value = metrics[name];
    if (value === null) return [];
    const training = test && train.metrics[name];
    return [
      { metric: CLASS_METRICS[name], value, interval: intervals[name], baseline: baseline[name], training },
    ];
  });
  return {
    ...headlineOf(test ?? train),
    summary: summaryOf(data),
    tiles,
    note: `The baseline, a tick on each bar, always predicts the largest class. Precision, recall and F1 ${scope}. A lower log loss is better.`,
  };
}

function headlineOf(evaluation: ClassEvaluation): Pick<TaskVerdict, 'tone' | 'headline'> {
  if (beats(evaluation, 'accuracy')) return { tone: 'good', headline: 'Clearly better than guessing' };
  const headline = beats(evaluation, 'auc')
    ? 'Ranks rows better than chance, but is no more accurate than guessing'
    : 'Not clearly better than guessing';
  return { tone: 'doubt', headline };
}

function summaryOf(data: ClassResults): string {
  const { evaluation, noun } = judged(data.evaluations);
  const { metrics, baseline, positive, perClass } = evaluation;
  const sentences = [
    `It gets ${percent(metrics.accuracy)} of ${counted(metrics.rows, noun)} right; always predicting ` +
      `${labelName(data.target.classes[baseline.class])} would get ${percent(baseline.accuracy)}.`,
  ];
  if (positive !== undefined && perClass[positive].rows > 0) {
    sentences.push(
      `It finds ${count(metrics.confusion[positive][positive])} of the ${counted(perClass[positive].rows, 'row')} ` +
        `of class ${labelName(data.target.classes[positive])}, with ` +
        `${counted(metrics.confusion[1 - positive][positive], 'false alarm')}.`,
    );
  }
  return sentences.join(' ');
}

const beats = ({ intervals, baseline }: ClassEvaluation, metric: MetricName) =>
  (intervals[metric]?.[0] ?? 0) > baseline[metric];
