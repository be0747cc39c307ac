import { dot, line, ruleX, ruleY } from '@observablehq/plot';
import { draw, GUIDE } from '../../../html/charts/draw.ts';
import { html, type Markup } from '../../../html/html.ts';
import { legend } from '../../../html/layout.ts';
import { score } from '../../../html/text.ts';
import { ratio, wilsonInterval } from '../../../statistics.ts';
import { counted, percent } from '../../../words.ts';
import type { ClassEvaluation, Curve } from '../evaluation.ts';

const SHARE = { domain: [0, 1], grid: true, tickFormat: percent };
const DIAGONAL = [
  [0, 0],
  [1, 1],
];

export interface Series {
  label: string;
  colour: string;
  curve: Curve;
  /** Drawn thin, for comparison. */
  faint?: boolean;
}

const totalsOf = ({ points }: Curve) => points[points.length - 1];
const strokeOf = ({ colour, faint }: Series) => ({ stroke: colour, strokeWidth: faint ? 1.25 : 2 });
const keyOf = (series: Series[], measure: (curve: Curve) => number) =>
  series.map(({ label, colour, curve }) => ({ label: `${label}: ${score(measure(curve))}`, colour }));
const spoken = (key: { label: string }[]) => key.map(({ label }) => label).join(', ');

export function rocChart(series: Series[]): Markup {
  const key = keyOf(series, (curve) => curve.auc);
  const lines = series.toReversed().map((one) => {
    const [positives, negatives] = totalsOf(one.curve);
    const rates = one.curve.points.map(([found, falseAlarms]) => [
      falseAlarms / negatives,
      found / positives,
    ]);
    return line(rates, strokeOf(one));
  });
  const chart = draw(`ROC curve. Area under it: ${spoken(key)}.`, {
    x: { ...SHARE, label: 'False positive rate' },
    y: { ...SHARE, label: 'True positive rate' },
    marks: [line(DIAGONAL, GUIDE), ...lines],
  });
  return html`${chart}${legend(key)}`;
}

export function precisionRecallChart(series: Series[], positiveShare: number | undefined): Markup {
  const key = keyOf(series, (curve) => curve.averagePrecision);
  const lines = series.toReversed().map((one) => {
    const [positives] = totalsOf(one.curve);
    const points = one.curve.points
      .slice(1)
      .map(([found, falseAlarms]) => [found / positives, ratio(found, found + falseAlarms)]);
    // Precision does not run straight between points; steps enclose the average precision.
    return line([[0, points[0][1]], ...points], { ...strokeOf(one), curve: 'step-before' });
  });
  const chart = draw(`Precision against recall. Average precision: ${spoken(key)}.`, {
    x: { ...SHARE, label: 'Recall' },
    y: { ...SHARE, label: 'Precision' },
    marks: [positiveShare === undefined ? null : ruleY([positiveShare], GUIDE), ...lines],
  });
  return html`${chart}${legend(key)}`;
}

export function calibrationChart({ calibration }: ClassEvaluation, colour: string): Markup {
  const bins = calibration.map((bin) => {
    const [low, high] = wilsonInterval(Math.round(bin.observed * bin.rows), bin.rows);
    const title = `Given ${percent(bin.predicted)}, ${percent(bin.observed)} of ${counted(bin.rows, 'row')} came true`;
    return { ...bin, low, high, title };
  });
  return draw(`Calibration. ${bins.map((bin) => bin.title).join('. ')}.`, {
    x: { ...SHARE, label: 'Predicted probability' },
    y: { ...SHARE, label: 'Came true' },
    r: { range: [0, 7] },
    marks: [
      line(DIAGONAL, GUIDE),
      ruleX(bins, { x: 'predicted', y1: 'low', y2: 'high', stroke: colour, strokeOpacity: 0.45 }),
      dot(bins, { x: 'predicted', y: 'observed', r: 2, fill: colour }),
      dot(bins, { x: 'predicted', y: 'observed', r: 'rows', fill: colour, title: 'title' }),
    ],
  });
}
