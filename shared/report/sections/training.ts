import { lossChart } from '../../html/charts/loss.ts';
import { type Content, html } from '../../html/html.ts';
import { card, grid, section, seriesColour, table } from '../../html/layout.ts';
import type { Facts } from '../../learners/learner.ts';
import type { Candidate, Selection, Tuning } from '../../ml/training.ts';
import { formatMetric, metricHeading } from '../../tasks/metric.ts';
import { TUNABLE_METRICS } from '../../tasks/registry.ts';
import { count, counted, figure, percent } from '../../words.ts';
import type { ReportedTraining } from '../report-data.ts';

export function trainingSection(training: ReportedTraining): Content {
  const history = training.objectiveHistory.filter(Number.isFinite);
  const loss =
    history.length > 1 && card('Loss by iteration', training.objective, lossChart(history, seriesColour(0)));
  return section('Training', undefined, [
    training.selection && selectionCard(training.selection),
    grid([
      loss,
      card(
        'Fit',
        undefined,
        facts({
          ...training.fit,
          'Rounds over shards': training.rounds > 0 ? count(training.rounds) : undefined,
        }),
      ),
      card('Parameters', undefined, facts(training.params)),
    ]),
    training.tuning && tuningCard(training.tuning),
  ]);
}

function shown(value: Facts[string]): string {
  if (Array.isArray(value)) return `[${value.map(shown).join(', ')}]`;
  return typeof value === 'number' ? figure(value) : String(value);
}

function facts(entries: Facts): Content {
  const items = Object.entries(entries).map(
    ([name, value]) => value !== undefined && html`<dt>${name}</dt><dd>${shown(value)}</dd>`,
  );
  return html`<dl class="facts">${items}</dl>`;
}

function selectionCard({ metric: name, candidates, loss, note }: Selection): Content {
  const metric = TUNABLE_METRICS[name];
  const rows: { name: string; loss: number; weight?: number }[] = [
    ...candidates,
    ...(loss === undefined ? [] : [{ name: 'Their blend', loss }]),
  ];
  const chosen = loss === undefined ? candidates.findIndex(({ weight }) => weight > 0) : candidates.length;
  const list = table('Candidates', rows, [
    {
      heading: 'Model',
      cell: (row, i) => [row.name, i === chosen && html` <mark>chosen</mark>`],
      style: 'wrap',
    },
    { heading: metricHeading(metric), cell: (row) => formatMetric(metric, row.loss, 4), style: 'figure' },
    { heading: 'Weight', cell: ({ weight }) => weight?.toFixed(2), style: 'figure' },
  ]);
  return card('Candidates', note, rows.length > 0 && list);
}

function tuningCard({ metric: name, candidates, best, rows, trainRatio }: Tuning): Content {
  const metric = TUNABLE_METRICS[name];
  const figureOf = (value: number) => formatMetric(metric, value, 4);
  const names = [...new Set(candidates.flatMap(({ params }) => Object.keys(params)))];
  const paramOf = ({ params }: { params: Facts }, name: string) => shown(params[name]);
  const foldRange = ({ foldScores }: Candidate) =>
    `${figureOf(Math.min(...foldScores))} to ${figureOf(Math.max(...foldScores))}`;
  const list = table('Tuning', candidates, [
    { heading: 'Candidate', cell: (_, i) => [i + 1, i === best && html` <mark>chosen</mark>`] },
    ...names.map((name) => ({
      heading: name,
      cell: (one: Candidate) => paramOf(one, name),
      style: candidates.every(({ params }) => typeof params[name] === 'number')
        ? ('figure' as const)
        : undefined,
    })),
    { heading: metricHeading(metric), cell: ({ score }) => figureOf(score), style: 'figure' },
    ...(trainRatio ? [] : [{ heading: 'Across folds', cell: foldRange, style: 'figure' as const }]),
  ]);
  const folds = counted(candidates[best].foldScores.length, 'fold');
  const method = trainRatio
    ? `Fitted on ${percent(trainRatio)} of the training rows and scored on ${counted(rows, 'other')}`
    : `Cross-validated in ${folds} on ${counted(rows, 'training row')}`;
  const idle = names
    .filter((tuned) => changesNoScore(tuned, candidates))
    .map((tuned) => ` ${tuned} made no difference to the ${metric.title}, so its first value was kept.`);
  return card('Tuning', `${method}; no test row took part.${idle.join('')}`, list);
}

/** Whether the parameter varies, and candidates that differ in nothing else all tie. */
function changesNoScore(name: string, candidates: readonly Candidate[]): boolean {
  const others = candidates.map(({ params }) => JSON.stringify({ ...params, [name]: undefined }));
  return (
    new Set(others).size < candidates.length &&
    candidates.every(({ score }, i) => score === candidates[others.indexOf(others[i])].score)
  );
}
