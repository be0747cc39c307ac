import { quantile } from '../../../data/profile/distribution.ts';
import { histogram } from '../../../html/charts/numbers.ts';
import type { Content } from '../../../html/html.ts';
import { card, seriesColour } from '../../../html/layout.ts';
import { figure } from '../../../words.ts';
import type { TaskReport } from '../../task-report.ts';
import type { QuantityEvaluation } from '../evaluation.ts';
import type { Residuals } from '../inspect.ts';
import type { Quantity } from '../target.ts';
import { performanceSection } from './performance.ts';
import type { QuantityResults } from './results.ts';
import { labelTitle } from './results.ts';
import { verdict } from './verdict.ts';

/** A cell keeps its digits, but not those that rounding added. */
const CELL_DIGITS = 12;

export const report: TaskReport<Quantity, QuantityEvaluation, Residuals> = {
  fact: () => 'Regression',
  verdict,
  performanceSection,
  labelCard,
  labelColumn: () => ({ heading: 'Label', cell: (label) => String(Number(label.toPrecision(CELL_DIGITS))) }),
  labelKey: () => undefined,
  responseAxis(data) {
    const title = `Predicted ${labelTitle(data)}`;
    return { title, isShare: false, series: [{ index: 0, label: title, colour: seriesColour(0) }] };
  },
};

function labelCard(data: QuantityResults): Content {
  const values = data.sample.train.labels as Float64Array;
  if (values.length === 0) return undefined;
  const median = quantile(values.toSorted(), 0.5);
  const { mean = median } = data.target;
  return card(
    'The label',
    `In the training rows its mean is ${figure(mean)} and its median about ${figure(median)}.`,
    histogram({ name: labelTitle(data), column: { type: 'double', values } }),
  );
}
