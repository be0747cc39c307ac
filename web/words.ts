import type { ModelOutline, Run } from '../shared/app/api/responses.ts';
import type { ScalarType } from '../shared/data/table/column.ts';

export type Version = ModelOutline['versions'][number];

export const TYPE_WORDS: Record<ScalarType, string> = {
  string: 'text',
  boolean: 'true or false',
  int: 'whole number',
  long: 'whole number',
  float: 'number',
  double: 'number',
  date: 'date',
  timestamp: 'date and time',
};

/** The metrics that a version is judged by: those of its test rows, if it has any. */
export const judged = ({ metrics }: Pick<Version, 'metrics'>) => metrics?.test ?? metrics?.train;

export const shownValue = (value: string | number | boolean) => String(value).trim() || '(blank)';

export function byteSize(bytes: number): string {
  const units = ['bytes', 'KB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${units[power]}`;
}

export const moment = (iso: string) =>
  new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** How long a run took, or has taken so far. */
export function duration({ startedAt, finishedAt }: Run): string | undefined {
  if (!startedAt) return undefined;
  const seconds = Math.max(
    1,
    Math.round(((finishedAt ? Date.parse(finishedAt) : Date.now()) - Date.parse(startedAt)) / 1000),
  );
  return seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
