import { counted, figure, percent } from '../../../words.ts';
import type { TaskVerdict, Tile } from '../../task-report.ts';
import { judged } from '../../task-report.ts';
import type { MetricName, QuantityEvaluation } from '../evaluation.ts';
import { QUANTITY_METRICS } from '../target.ts';
import type { QuantityResults } from './results.ts';

const TILES: MetricName[] = ['r2', 'rmse', 'mae'];
/** Below this skill, the error is more than nine tenths of the baseline's. */
const SLIGHT_SKILL = 0.19;

export function verdict(data: QuantityResults): TaskVerdict {
  const { train, test } = data.evaluations;
  const { metrics, intervals, baseline } = test ?? train;
  const tiles = TILES.flatMap((name): Tile[] => {
    const [value, guessed] = [metrics[name], baseline[name]];
    if (value === null || guessed === null) return [];
    const training = test && train.metrics[name];
    return [
      { metric: QUANTITY_METRICS[name], value, interval: intervals[name], baseline: guessed, training },
    ];
  });
  return {
    ...headlineOf(test ?? train),
    summary: summaryOf(data),
    tiles,
    note:
      'The baseline, a tick on each bar, always predicts the mean of the training rows. R² is the share of the ' +
      "label's variance that is explained. MAE is the mean size of an error, and RMSE weighs large errors more; " +
      "both are in the label's units, and lower is better.",
  };
}

function headlineOf({ skill }: QuantityEvaluation): Pick<TaskVerdict, 'tone' | 'headline'> {
  if (!skill || skill.interval[0] <= 0)
    return { tone: 'doubt', headline: 'Not clearly better than guessing' };
  return skill.value < SLIGHT_SKILL
    ? { tone: 'doubt', headline: 'Better than guessing, but not by much' }
    : { tone: 'good', headline: 'Clearly better than guessing' };
}

function summaryOf({ evaluations, inspection }: QuantityResults): string {
  const { evaluation, noun } = judged(evaluations);
  const { rows, mae, r2 } = evaluation.metrics;
  const usual = inspection?.coverage.find(({ level }) => level === inspection.intervals?.level);
  return [
    `On ${counted(rows, noun)} its predictions are off by ${figure(mae)} on average; always predicting the mean ` +
      `would be off by ${figure(evaluation.baseline.mae)}.`,
    r2 !== null && r2 > 0 && `It explains ${percent(r2)} of the variance.`,
    usual &&
      inspection &&
      `Its ${percent(usual.level)} prediction intervals hold the actual value in ${percent(usual.covered / inspection.rows.length)} of rows.`,
  ]
    .filter(Boolean)
    .join(' ');
}
