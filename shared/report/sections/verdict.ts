import type { Warning } from '../../errors.ts';
import { type Content, html, type Markup } from '../../html/html.ts';
import { cssPercent } from '../../html/layout.ts';
import { score } from '../../html/text.ts';
import type { Evaluation, MetricName } from '../../tasks/classification/evaluation.ts';
import { judged } from '../../tasks/classification/report/classes.ts';
import { className, count, counted, percent } from '../../words.ts';
import type { ReportData } from '../report-data.ts';

type Tone = 'good' | 'doubt' | 'bad';

/** The first of these warnings that the model has gives the headline. */
const HEADLINES: [code: string, tone: Tone, headline: string][] = [
  ['duplicate-rows', 'bad', 'Tested on rows it was trained on'],
  ['leakage', 'bad', 'Probably too good to be true'],
  ['no-signal', 'bad', 'Hardly better than guessing'],
  ['overfit', 'doubt', 'Much weaker on rows it has not seen'],
  ['few-rows', 'doubt', 'Too few rows to be sure'],
];

export const METRIC_NAMES: Record<MetricName, string> = {
  auc: 'AUC',
  accuracy: 'Accuracy',
  precision: 'Precision',
  recall: 'Recall',
  f1: 'F1',
  logLoss: 'Log loss',
};

export function verdictSection(data: ReportData): Markup {
  const [tone, headline] = headlineOf(data);
  const { evaluation } = judged(data);
  const { positive } = evaluation;
  const { held, comparison } = data;
  const tiles = (Object.keys(METRIC_NAMES) as MetricName[]).map((metric) => tile(metric, data));
  const scope =
    positive === undefined
      ? 'are means over the classes, weighted by their rows'
      : `are for class ${className(data.classes[positive])}`;
  return html`<section class="verdict ${tone}">
    <h2>${headline}</h2>
    <p class="summary">${summaryOf(data)}</p>
    <div class="tiles">${tiles}</div>
    <p class="note">Ranges are 95% confidence intervals. The baseline, a tick on each bar, always predicts the
    largest class. Precision, recall and F1 ${scope}. A lower log loss is better.</p>
    ${comparison && !held?.includes(comparison) && html`<p class="note">${comparison}</p>`}
    ${warningList([...(held ? [{ code: 'held when published', message: held }] : []), ...data.warnings])}
  </section>`;
}

function headlineOf(data: ReportData): [Tone, string] {
  const warned = HEADLINES.find(([code]) => data.warnings.some((warning) => warning.code === code));
  if (warned) return [warned[1], warned[2]];
  const { test } = data.evaluations;
  if (!test) return ['doubt', 'Not yet tested on rows it has not seen'];
  if (beats(test, 'accuracy')) return ['good', 'Clearly better than guessing'];
  if (beats(test, 'auc'))
    return ['doubt', 'Ranks rows better than chance, but is no more accurate than guessing'];
  return ['doubt', 'Not clearly better than guessing'];
}

const beats = ({ intervals, baseline }: Evaluation, metric: MetricName) =>
  (intervals[metric]?.[0] ?? 0) > baseline[metric];

function summaryOf(data: ReportData): string {
  const { evaluation, noun } = judged(data);
  const { metrics, baseline, positive, perClass } = evaluation;
  const sentences = [
    `It gets ${percent(metrics.accuracy)} of ${counted(metrics.rows, noun)} right; always predicting ` +
      `${className(data.classes[baseline.class])} would get ${percent(baseline.accuracy)}.`,
  ];
  if (positive !== undefined && perClass[positive].rows > 0) {
    sentences.push(
      `It finds ${count(metrics.confusion[positive][positive])} of the ${counted(perClass[positive].rows, 'row')} ` +
        `of class ${className(data.classes[positive])}, with ` +
        `${counted(metrics.confusion[1 - positive][positive], 'false alarm')}.`,
    );
  }
  if (!data.evaluations.test) sentences.push('No rows were held out, so these figures flatter the model.');
  return sentences.join(' ');
}

function tile(metric: MetricName, data: ReportData): Content {
  const { metrics, intervals, baseline } = judged(data).evaluation;
  const { train, test } = data.evaluations;
  const value = metrics[metric];
  if (value === null) return undefined;
  const interval = intervals[metric];
  const [low, high] = interval ?? [value, value];
  const end = metric === 'logLoss' ? 1.25 * Math.max(high, baseline.logLoss) : 1;
  const at = (point: number) => cssPercent(point / end);
  return html`<div class="tile">
    <h3>${METRIC_NAMES[metric]}</h3>
    <p class="value">${score(value)}</p>
    <p class="note">${interval && `${score(low)} to ${score(high)}`}</p>
    <div class="gauge" aria-hidden="true"><i class="range" style="left:${at(low)};width:${at(high - low)}"></i>
    <i class="baseline" style="left:${at(baseline[metric])}"></i><i class="point" style="left:${at(value)}"></i></div>
    <dl><dt>Baseline</dt><dd>${score(baseline[metric])}</dd>
    ${test && html`<dt>Training</dt><dd>${score(train.metrics[metric])}</dd>`}</dl>
  </div>`;
}

function warningList(warnings: readonly Warning[]): Content {
  const items = warnings.map(({ code, message }) => html`<li><code>${code}</code><p>${message}</p></li>`);
  return items.length > 0 && html`<ul class="warnings" aria-label="Warnings">${items}</ul>`;
}
