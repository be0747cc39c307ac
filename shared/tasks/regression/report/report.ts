import { histogram } from '../../../html/charts/numbers.ts';
import { card } from '../../../html/layout.ts';
import { counted, figure } from '../../../words.ts';
import type { TaskReport } from '../../task-report.ts';
import { judged } from '../../task-report.ts';
import type { QuantityEvaluation } from '../evaluation.ts';
import type { Quantity } from '../target.ts';
import { QUANTITY_METRICS } from '../target.ts';

export const report: TaskReport<Quantity, QuantityEvaluation> = {
  fact: () => 'Regression',
  verdict({ evaluations }) {
    const { evaluation, noun } = judged(evaluations);
    const { metrics, intervals, baseline } = evaluation;
    const isBetter = (intervals.r2?.[0] ?? 0) > 0;
    return {
      tone: isBetter ? 'good' : 'doubt',
      headline: `${isBetter ? 'Clearly' : 'Not clearly'} better than guessing`,
      summary: `On ${counted(metrics.rows, noun)} it is off by ${figure(metrics.mae)} on average.`,
      tiles: (['rmse', 'mae'] as const).map((name) => ({
        metric: QUANTITY_METRICS[name],
        value: metrics[name],
        interval: intervals[name],
        baseline: baseline[name],
      })),
      note: 'The baseline, a tick on each bar, always predicts the mean.',
    };
  },
  performanceSection: () => undefined,
  labelCard: ({ label = 'label', sample }) =>
    card(
      'Outcomes',
      'The label in the training rows.',
      histogram({ name: label, column: { type: 'double', values: Float64Array.from(sample.train.labels) } }),
    ),
  labelColumn: () => ({ heading: 'Label', cell: figure }),
  labelKey: () => undefined,
};
