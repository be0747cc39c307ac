import { type Content, html, type Markup } from '../../../html/html.ts';
import { card, cssPercent, grid, MUTED_COLOUR, section, seriesColour, table } from '../../../html/layout.ts';
import { score, valueLabel } from '../../../html/text.ts';
import { ratio } from '../../../statistics.ts';
import { count, counted, labelName } from '../../../words.ts';
import { metricHeading } from '../../metric.ts';
import { judged } from '../../task-report.ts';
import { CLASS_METRICS } from '../target.ts';
import type { ClassResults } from './classes.ts';
import { classColour, largestClasses } from './classes.ts';
import { calibrationChart, precisionRecallChart, rocChart, type Series } from './curves.ts';

const MOST_CONFUSION_CLASSES = 20;
const MOST_CLASSES_SIDE_BY_SIDE = 4;
const MOST_LISTED_CLASSES = 50;
/** Any darker and the count on it is hard to read. */
const DARKEST_CELL = 0.45;

export function performanceSection(data: ClassResults): Markup {
  const { evaluation, noun } = judged(data.evaluations);
  const { metrics, positive, perClass } = evaluation;
  const series = seriesOf(data);
  const positiveShare = positive === undefined ? undefined : perClass[positive].rows / metrics.rows;
  const claim =
    positive === undefined ? 'the predicted class' : `class ${labelName(data.target.classes[positive])}`;
  const curves = series.length > 0 && [
    card('ROC curve', 'The nearer the top left, the better. The dashed line is chance.', rocChart(series)),
    card(
      'Precision and recall',
      'What it costs in precision to find more. The key gives average precision.',
      precisionRecallChart(series, positiveShare),
    ),
  ];
  const calibration = card(
    'Calibration',
    `Where dots lie on the dashed line, the probability of ${claim} means what it says.`,
    calibrationChart(evaluation, seriesColour(0)),
  );
  const tables = [confusionCard(data), classCard(data)];
  return section('How well it predicts', `Measured on ${counted(metrics.rows, noun)}.`, [
    grid([curves, calibration]),
    data.target.classes.length > MOST_CLASSES_SIDE_BY_SIDE ? tables : html`<div class="pair">${tables}</div>`,
  ]);
}

function seriesOf(data: ClassResults): Series[] {
  const { train, test } = data.evaluations;
  const { curves } = judged(data.evaluations).evaluation;
  if (train.positive === undefined) {
    return curves.map((curve) => ({
      label: valueLabel(data.target.classes[curve.class], 24),
      colour: classColour(data, curve.class),
      curve,
    }));
  }
  const main = curves.map((curve) => ({ label: test ? 'Test' : 'Training', colour: seriesColour(0), curve }));
  if (!test || main.length === 0) return main;
  return [
    ...main,
    ...train.curves.map((curve) => ({ label: 'Training', colour: MUTED_COLOUR, curve, faint: true })),
  ];
}

const shownOf = (shown: number[], { target: { classes } }: ClassResults) =>
  shown.length < classes.length &&
  ` The largest ${shown.length} of ${count(classes.length)} classes are shown.`;

function confusionCard(data: ClassResults): Content {
  const { evaluation } = judged(data.evaluations);
  const shown = largestClasses(evaluation, MOST_CONFUSION_CLASSES);
  const cell = (actual: number, predicted: number) => {
    const rows = evaluation.metrics.confusion[actual][predicted];
    const strength = cssPercent(DARKEST_CELL * Math.sqrt(ratio(rows, evaluation.perClass[actual].rows)));
    return html`<span class="heat ${actual === predicted ? 'right' : 'wrong'}" style="--strength:${strength}">${count(rows)}</span>`;
  };
  const matrix = table('Confusion matrix', shown, [
    { heading: 'Actual ↓ Predicted →', cell: (actual) => valueLabel(data.target.classes[actual], 24) },
    ...shown.map((predicted) => ({
      heading: valueLabel(data.target.classes[predicted], 14),
      cell: (actual: number) => cell(actual, predicted),
      style: 'cell' as const,
    })),
  ]);
  return card(
    'Confusion matrix',
    ['Shaded by the share of each actual class.', shownOf(shown, data)],
    matrix,
  );
}

function classCard(data: ClassResults): Content {
  const { evaluation } = judged(data.evaluations);
  const shown = largestClasses(evaluation, MOST_LISTED_CLASSES);
  const scores = (['precision', 'recall', 'f1'] as const).map((metric) => ({
    heading: metricHeading(CLASS_METRICS[metric]),
    cell: (index: number) => score(evaluation.perClass[index][metric]),
    style: 'figure' as const,
  }));
  const classes = table('Each class', shown, [
    { heading: 'Class', cell: (index) => valueLabel(data.target.classes[index]) },
    { heading: 'Rows', cell: (index) => count(evaluation.perClass[index].rows), style: 'figure' },
    ...scores,
  ]);
  return card('Each class', ['Scored as if it were the positive one.', shownOf(shown, data)], classes);
}
