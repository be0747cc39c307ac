import type { RunRecord } from '../../shared/app/runs/run-record.ts';
import { tableTitle } from '../../shared/data/lake/formats.ts';
import type { Progress } from '../../shared/engine/flow/context.ts';
import type { Summary } from '../../shared/model/summary.ts';
import type { Metrics } from '../../shared/tasks/classification/evaluation.ts';

const BAR_CELLS = 16;
const CLASSES_SHOWN = 12;
const METRIC_TITLES = {
  auc: 'AUC',
  accuracy: 'accuracy',
  logLoss: 'log loss',
  precision: 'precision',
  recall: 'recall',
  f1: 'F1',
};

export function describeProgress(step: string, progress?: Progress): string {
  if (!progress) return step;
  const filled = Math.round(BAR_CELLS * Math.min(1, progress.done / Math.max(1, progress.total)));
  return `${step} ${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)} ${progress.done}/${progress.total} ${progress.unit}`;
}

export function describeSummary({
  rows,
  classes,
  metrics,
  iterations,
  objective,
  tables = [],
}: Summary): string {
  const listed =
    classes.length > CLASSES_SHOWN ? `${classes.length} classes` : `classes ${classes.join(', ')}`;
  const lines = Object.entries(metrics)
    .filter(([, values]) => values)
    .map(([set, values]) => [set, withCommas(values.rows), ...figuresOf(values).map(([, figure]) => figure)]);
  return [
    ...tables.map(
      (table) =>
        `${tableTitle(table)}${table.role === 'test' ? ' of test rows' : ''} at version ${table.version}`,
    ),
    `${withCommas(rows.read)} rows read; ${listed}; objective ${objective.toFixed(6)} after ${iterations} iterations`,
    alignColumns([['', 'rows', ...Object.values(METRIC_TITLES)], ...lines]),
  ].join('\n');
}

export function figuresOf(metrics: Metrics): [title: string, figure: string][] {
  const names = Object.keys(METRIC_TITLES) as (keyof typeof METRIC_TITLES)[];
  return names.map((name) => [METRIC_TITLES[name], metrics[name]?.toFixed(3) ?? '-']);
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

/** toLocaleString would first load the locale data, which takes longer than training a small model. */
function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
