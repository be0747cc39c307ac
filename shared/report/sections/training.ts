import { type Content, html } from '../../html/html.ts';
import { card, grid, section, seriesColour, table } from '../../html/layout.ts';
import type { Candidate, Tuning } from '../../ml/training.ts';
import { lossChart } from '../../tasks/classification/report/curves.ts';
import { count, counted, figure } from '../../words.ts';
import type { ReportedTraining } from '../report-data.ts';
import { METRIC_NAMES } from './verdict.ts';

export function trainingSection(training: ReportedTraining): Content {
  const history = training.objectiveHistory.filter(Number.isFinite);
  const loss =
    history.length > 1 &&
    card('Loss by iteration', 'Mean log loss plus the penalty.', lossChart(history, seriesColour(0)));
  return section('Training', undefined, [
    grid([
      loss,
      card('Fit', undefined, facts(fitOf(training))),
      card('Parameters', undefined, facts(paramsOf(training))),
    ]),
    training.tuning && tuningCard(training.tuning),
  ]);
}

type Facts = Record<string, string | number | boolean | undefined>;

const shown = (value: Facts[string]) => (typeof value === 'number' ? figure(value) : String(value));

function facts(entries: Facts): Content {
  const items = Object.entries(entries).map(
    ([name, value]) => value !== undefined && html`<dt>${name}</dt><dd>${shown(value)}</dd>`,
  );
  return html`<dl class="facts">${items}</dl>`;
}

function fitOf({
  classifier,
  featuresInUse,
  iterations,
  converged,
  objective,
  rounds,
}: ReportedTraining): Facts {
  return {
    Family: classifier.family,
    Solver: classifier.solver,
    Iterations: count(iterations),
    Converged: converged ? 'yes' : 'no',
    Objective: objective.toPrecision(7),
    'Features in use': `${count(featuresInUse)} of ${count(classifier.numFeatures)}`,
    'Rounds over shards': rounds > 0 ? count(rounds) : undefined,
  };
}

function paramsOf({ params, classifier }: ReportedTraining): Facts {
  const { regParam, elasticNetParam, maxIter, fitIntercept, standardization, classWeight, weightCol } =
    params;
  return {
    ...{ regParam, elasticNetParam, maxIter, fitIntercept, standardization, classWeight, weightCol },
    threshold: params.threshold ?? classifier.threshold,
    thresholds: classifier.thresholds?.map(figure).join(', '),
  };
}

function tuningCard({ metric, candidates, best, rows }: Tuning): Content {
  const names = [...new Set(candidates.flatMap(({ params }) => Object.keys(params)))];
  const paramOf = ({ params }: { params: Facts }, name: string) => shown(params[name]);
  const foldRange = ({ foldScores }: Candidate) =>
    `${Math.min(...foldScores).toFixed(4)} to ${Math.max(...foldScores).toFixed(4)}`;
  const list = table('Tuning', candidates, [
    { heading: 'Candidate', cell: (_, i) => [i + 1, i === best && html` <mark>chosen</mark>`] },
    ...names.map((name) => ({
      heading: name,
      cell: (one: Candidate) => paramOf(one, name),
      style: 'figure' as const,
    })),
    { heading: METRIC_NAMES[metric], cell: ({ score }) => score.toFixed(4), style: 'figure' },
    { heading: 'Across folds', cell: foldRange, style: 'figure' },
  ]);
  const folds = counted(candidates[best].foldScores.length, 'fold');
  return card(
    'Tuning',
    `Cross-validated in ${folds} on ${counted(rows, 'training row')}; no test row took part.`,
    list,
  );
}
