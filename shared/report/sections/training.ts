import { lossChart } from '../../html/charts/loss.ts';
import { type Content, html } from '../../html/html.ts';
import { card, grid, section, seriesColour, table } from '../../html/layout.ts';
import type { Facts } from '../../learners/learner.ts';
import type { Candidate, Tuning } from '../../ml/training.ts';
import { formatMetric, metricHeading } from '../../tasks/metric.ts';
import { METRICS } from '../../tasks/registry.ts';
import { count, counted, figure } from '../../words.ts';
import type { ReportedTraining } from '../report-data.ts';

export function trainingSection(training: ReportedTraining): Content {
  const history = training.objectiveHistory.filter(Number.isFinite);
  const loss =
    history.length > 1 && card('Loss by iteration', training.objective, lossChart(history, seriesColour(0)));
  return section('Training', undefined, [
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

const shown = (value: Facts[string]) => (typeof value === 'number' ? figure(value) : String(value));

function facts(entries: Facts): Content {
  const items = Object.entries(entries).map(
    ([name, value]) => value !== undefined && html`<dt>${name}</dt><dd>${shown(value)}</dd>`,
  );
  return html`<dl class="facts">${items}</dl>`;
}

function tuningCard({ metric: name, candidates, best, rows }: Tuning): Content {
  const metric = METRICS[name];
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
      style: 'figure' as const,
    })),
    { heading: metricHeading(metric), cell: ({ score }) => figureOf(score), style: 'figure' },
    { heading: 'Across folds', cell: foldRange, style: 'figure' },
  ]);
  const folds = counted(candidates[best].foldScores.length, 'fold');
  return card(
    'Tuning',
    `Cross-validated in ${folds} on ${counted(rows, 'training row')}; no test row took part.`,
    list,
  );
}
