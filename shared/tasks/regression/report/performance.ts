import { quantile } from '../../../data/profile/distribution.ts';
import { histogram } from '../../../html/charts/numbers.ts';
import { type Content, html } from '../../../html/html.ts';
import { card, grid, meter, section, type TableColumn, table } from '../../../html/layout.ts';
import { shorten } from '../../../html/text.ts';
import { wilsonInterval } from '../../../statistics.ts';
import { count, counted, figure, percent } from '../../../words.ts';
import { judged } from '../../task-report.ts';
import type { Residuals } from '../inspect.ts';
import { residualsOf } from '../inspect.ts';
import { predictedAgainstActual, residualsAgainstPredicted } from './charts.ts';
import type { QuantityResults } from './results.ts';
import { labelTitle } from './results.ts';
import type { Segment } from './segments.ts';
import { errorsByPrediction, segmentErrors } from './segments.ts';

export function performanceSection(data: QuantityResults): Content {
  const { inspection: residuals } = data;
  if (!residuals?.rows.length) return undefined;
  const { evaluation, noun } = judged(data.evaluations);
  const all = counted(evaluation.metrics.rows, noun);
  const isSample = residuals.rows.length < evaluation.metrics.rows;
  const title = labelTitle(data);
  const charts = grid([
    card(
      'Predicted against actual',
      ['The nearer the dashed line, the better.', belowZeroNote(data, residuals)],
      predictedAgainstActual(residuals, title),
    ),
    card(
      'Residuals',
      'Above the dashed line the prediction was too low.',
      residualsAgainstPredicted(residuals, title),
    ),
    distributionCard(residuals),
  ]);
  return [
    section(
      'How well it predicts',
      `Measured on ${isSample ? `a sample of ${count(residuals.rows.length)} of the ${all}` : all}.`,
      [
        charts,
        html`<div class="pair">${coverageCard(data, residuals)}${byPredictionCard(residuals, title)}</div>`,
      ],
    ),
    segmentsSection(data, residuals),
  ];
}

function belowZeroNote({ target: { min = -1 } }: QuantityResults, { predictions }: Residuals): Content {
  const share = predictions.filter((prediction) => prediction < 0).length / predictions.length;
  return (
    min >= 0 && share > 0 && ` ${percent(share)} of predictions are below 0, which no training label is.`
  );
}

function distributionCard(residuals: Residuals): Content {
  const values = residualsOf(residuals);
  const sizes = values.map(Math.abs).sort();
  return card(
    'Distribution of residuals',
    `Half are within ${figure(quantile(sizes, 0.5))}, and nine in ten within ${figure(quantile(sizes, 0.9))}.`,
    histogram({ name: 'Actual − predicted', column: { type: 'double', values } }),
  );
}

function coverageCard({ evaluations }: QuantityResults, { coverage, rows }: Residuals): Content {
  if (coverage.length === 0) {
    const why = evaluations.test
      ? 'There are too few test rows to measure them.'
      : 'They need test rows, and there are none.';
    return card('Prediction intervals', why, undefined);
  }
  const levels = table('Coverage of prediction intervals', coverage, [
    { heading: 'Asked for', cell: ({ level }) => percent(level) },
    { heading: 'Median width', cell: ({ medianWidth }) => figure(medianWidth), style: 'figure' },
    { heading: 'Covered', cell: ({ covered }) => percent(covered / rows.length), style: 'figure' },
    {
      heading: 'Range',
      cell: ({ covered }) => wilsonInterval(covered, rows.length).map(percent).join(' to '),
      style: 'figure',
    },
  ]);
  const note = html`Add <code>?interval=0.9</code> to a request to get one. Coverage is how often the actual value lay
    within it; each row's interval was calibrated on other test rows.`;
  return card('Prediction intervals', note, levels);
}

function byPredictionCard(residuals: Residuals, title: string): Content {
  const segments = errorsByPrediction(residuals);
  const note = keyOf(residuals);
  return (
    segments.length > 1 &&
    card('Error by prediction', note, segmentTable(`Predicted ${title}`, segments, residuals))
  );
}

function segmentsSection({ sample, evaluations }: QuantityResults, residuals: Residuals): Content {
  const { table: rows } = (evaluations.test && sample.test) || sample.train;
  const cards = segmentErrors(rows, residuals).map(({ column, segments }) =>
    card(`By ${shorten(column, 60)}`, undefined, segmentTable(shorten(column, 24), segments, residuals)),
  );
  const lead =
    'The columns across which the size of errors varies most. Segments of very few rows are left out.';
  return cards.length > 0 && section('Error by segment', lead, html`<div class="pair">${cards}</div>`);
}

const keyOf = ({ intervals }: Residuals) => [
  'Bias is the mean of actual − predicted.',
  intervals && ` Covered is the share within their ${percent(intervals.level)} interval.`,
];

/** With no more decimals than three digits of `scale` have. */
function signed(value: number, scale: number): string {
  const step = Math.min(1, 10 ** (Math.floor(Math.log10(scale || 1)) - 2));
  const rounded = Math.round(value / step) * step + 0;
  return `${rounded > 0 ? '+' : ''}${figure(rounded)}`;
}

function segmentTable(heading: string, segments: readonly Segment[], { intervals }: Residuals): Content {
  const largest = Math.max(...segments.map(({ mae }) => mae));
  const columns: TableColumn<Segment>[] = [
    { heading, cell: ({ label }) => label, style: 'wrap' },
    { heading: 'Rows', cell: ({ rows }) => count(rows), style: 'figure' },
    { heading: 'MAE', cell: ({ mae }) => figure(mae), style: 'figure' },
    { heading: 'Size', cell: ({ mae }) => meter(mae / largest), style: 'bar' },
    { heading: 'Bias', cell: ({ bias }) => signed(bias, largest), style: 'figure' },
  ];
  if (intervals) {
    const cell = ({ covered = 0 }: Segment) => percent(covered);
    columns.push({ heading: 'Covered', cell, style: 'figure' });
  }
  return table(`Error by ${heading}`, segments, columns);
}
