import type { Warning } from '../../errors.ts';
import { type Content, html, type Markup } from '../../html/html.ts';
import { cssPercent } from '../../html/layout.ts';
import { formatMetric, metricHeading } from '../../tasks/metric.ts';
import type { TaskVerdict, Tile, Tone } from '../../tasks/task-report.ts';
import type { ReportData } from '../report-data.ts';

/** The first of these warnings that the model has gives the headline. */
const HEADLINES: [code: string, tone: Tone, headline: string][] = [
  ['duplicate-rows', 'bad', 'Tested on rows it was trained on'],
  ['leakage', 'bad', 'Probably too good to be true'],
  ['no-signal', 'bad', 'Hardly better than guessing'],
  ['overfit', 'doubt', 'Much weaker on rows it has not seen'],
  ['few-rows', 'doubt', 'Too few rows to be sure'],
];

/** A longer figure needs a wider tile. */
const TILE_CHARACTERS = 6;

export function verdictSection(data: ReportData, verdict: TaskVerdict): Markup {
  const [tone, headline] = headlineOf(data, verdict);
  const { held, comparison } = data;
  const caveat = !data.evaluations.test && ' No rows were held out, so these figures flatter the model.';
  const isLong = verdict.tiles.some(
    ({ metric, value }) => formatMetric(metric, value).length > TILE_CHARACTERS,
  );
  return html`<section class="verdict ${tone}">
    <h2>${headline}</h2>
    <p class="summary">${verdict.summary}${caveat}</p>
    <div class="tiles${isLong && ' long'}">${verdict.tiles.map(tile)}</div>
    <p class="note">Ranges are 95% confidence intervals. ${verdict.note}</p>
    ${comparison && !held?.includes(comparison) && html`<p class="note">${comparison}</p>`}
    ${data.notices?.map(({ message }) => html`<p class="note">${message}</p>`)}
    ${warningList([...(held ? [{ code: 'held when published', message: held }] : []), ...data.warnings])}
  </section>`;
}

function headlineOf({ warnings, evaluations }: ReportData, { tone, headline }: TaskVerdict): [Tone, string] {
  const warned = HEADLINES.find(([code]) => warnings.some((warning) => warning.code === code));
  if (warned) return [warned[1], warned[2]];
  return evaluations.test ? [tone, headline] : ['doubt', 'Not yet tested on rows it has not seen'];
}

function tile({ metric, value, interval, baseline, training }: Tile): Content {
  const shown = (number: number | null) => (number === null ? '–' : formatMetric(metric, number));
  const [low, high] = interval ?? [value, value];
  const end = metric.range === 'positive' ? 1.25 * Math.max(high, baseline) : 1;
  const at = (point: number) => cssPercent(point / end);
  return html`<div class="tile">
    <h3>${metricHeading(metric)}</h3>
    <p class="value">${shown(value)}</p>
    <p class="note">${interval && `${shown(low)} to ${shown(high)}`}</p>
    <div class="gauge" aria-hidden="true"><i class="range" style="left:${at(low)};width:${at(high - Math.max(0, low))}"></i>
      <i class="baseline" style="left:${at(baseline)}"></i><i class="point" style="left:${at(value)}"></i></div>
    <dl><dt>Baseline</dt><dd>${shown(baseline)}</dd>
      ${training !== undefined && html`<dt>Training</dt><dd>${shown(training)}</dd>`}</dl>
  </div>`;
}

function warningList(warnings: readonly Warning[]): Content {
  const items = warnings.map(({ code, message }) => html`<li><code>${code}</code><p>${message}</p></li>`);
  return items.length > 0 && html`<ul class="warnings" aria-label="Warnings">${items}</ul>`;
}
