import { figure } from '../words.ts';

export interface Metric {
  /** As in a sentence. */
  title: string;
  higherIsBetter: boolean;
  /** Its values lie from 0 to 1, are any above 0, or any up to 1. */
  range: 'share' | 'positive' | 'upToOne';
  /** It has the scale of the label, so no fixed number of decimals suits it. */
  isInLabelUnits?: boolean;
  /** Spark's name, where that differs. A pipeline may use either. */
  alias?: string;
  /** `tune.metric` takes it. */
  isTunable?: boolean;
  /** Shown where there is room for only a few. */
  isHeadline?: boolean;
}

/** A task adds the value of each of its metrics, by name. */
export interface Metrics {
  rows: number;
}

/** Strict JSON, of a size that does not depend on the number of rows. */
export interface Evaluation {
  metrics: Metrics;
}

/** A set without rows has no evaluation. */
export interface Evaluations<Own extends Evaluation = Evaluation> {
  train: Own;
  test?: Own;
}

/** Undefined where these rows can't tell, or the metric is another task's. */
export function metricValue(metrics: Metrics | undefined, name: string): number | undefined {
  const value = metrics && Reflect.get(metrics, name);
  return typeof value === 'number' ? value : undefined;
}

export function formatMetric({ isInLabelUnits }: Metric, value: number, decimals = 3): string {
  return isInLabelUnits ? figure(value) : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

/** As a heading. */
export const metricHeading = ({ title }: Metric) => title[0].toUpperCase() + title.slice(1);
