import type { RunRecord } from '../../shared/app/runs/run-record.ts';
import { tableTitle } from '../../shared/data/lake/formats.ts';
import type { Progress } from '../../shared/engine/flow/context.ts';
import type { Selection } from '../../shared/ml/training.ts';
import type { Summary } from '../../shared/model/summary.ts';
import type { Metrics } from '../../shared/tasks/metric.ts';
import { formatMetric, metricValue } from '../../shared/tasks/metric.ts';
import { METRICS, metricsIn, taskOf } from '../../shared/tasks/registry.ts';
import { count, counted } from '../../shared/words.ts';

const BAR_CELLS = 16;

export function describeProgress(step: string, progress?: Progress): string {
  if (!progress) return step;
  const filled = Math.round(BAR_CELLS * Math.min(1, progress.done / Math.max(1, progress.total)));
  return `${step} ${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)} ${progress.done}/${progress.total} ${progress.unit}`;
}

export function describeSummary(summary: Summary): string {
  const { rows, metrics, iterations, objective, tables = [], tuned = {}, candidates = [] } = summary;
  const choices = Object.entries(tuned).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  const lines = Object.entries(metrics)
    .filter(([, values]) => values)
    .map(([set, values]) => [set, count(values.rows), ...figuresOf(values).map(([, figure]) => figure)]);
  return [
    ...tables.map(
      (table) =>
        `${tableTitle(table)}${table.role === 'test' ? ' of test rows' : ''} at version ${table.version}`,
    ),
    `${count(rows.read)} rows read; ${taskOf(summary).inWords(summary)}; objective ${objectiveText(objective)} after ${counted(iterations, 'iteration')}`,
    ...(choices.length > 0 ? [`tuned: ${choices.join(', ')}`] : []),
    ...(candidates.length > 0
      ? [alignColumns([['candidate', 'held-out loss', 'weight'], ...candidates.map(candidateCells)])]
      : []),
    alignColumns([['', 'rows', ...figuresOf(metrics.train).map(([title]) => title)], ...lines]),
  ].join('\n');
}

/** To six significant digits, since it may be of any size. */
const objectiveText = (objective: number) => String(Number(objective.toPrecision(6)));

const candidateCells = ({ name, loss, weight }: Selection['candidates'][number]) => [
  name,
  objectiveText(loss),
  weight.toFixed(2),
];

export function figuresOf(metrics: Metrics): [title: string, figure: string][] {
  return metricsIn(metrics).map(([name, metric]) => [metric.title, figureOf(metrics, name)]);
}

export function figureOf(metrics: Metrics | undefined, name: string): string {
  const value = metricValue(metrics, name);
  return value === undefined ? '-' : formatMetric(METRICS[name], value);
}

export type Release = Pick<RunRecord, 'version' | 'held' | 'comparison' | 'unchanged'>;

export function describeRelease(name: string, { version, held, comparison, unchanged }: Release): string {
  return [
    `${name}: version ${version} is ${held ? `held. ${held} To serve it: blobfit promote ${name} ${version}` : 'live'}`,
    unchanged && 'The pipeline and the data are unchanged, so no new version was published.',
    comparison && !held?.includes(comparison) && comparison,
  ]
    .filter(Boolean)
    .join('\n');
}

export function alignColumns(lines: readonly string[][]): string {
  const widths = lines[0].map((_, column) =>
    lines.reduce((widest, line) => Math.max(widest, line[column].length), 0),
  );
  return lines
    .map((line) =>
      line
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
