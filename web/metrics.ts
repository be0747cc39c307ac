// The tasks' own definitions of their metrics. The app serves them, since the tasks' code is not for a browser.
import type { Metrics } from '../shared/app/api/responses.ts';
import { formatMetric, type Metric, metricHeading, metricValue } from '../shared/tasks/metric.ts';
import { request } from './request.ts';

export type NamedMetric = Metric & { name: string; heading: string };

let known: NamedMetric[] | undefined;

/** Before any view is drawn. */
export async function loadMetrics(): Promise<void> {
  known ??= Object.entries(await request<Record<string, Metric>>('GET', 'console/metrics.json')).map(
    ([name, metric]) => ({ ...metric, name, heading: metricHeading(metric) }),
  );
}

/** Those that any of these hold. */
export function metricsIn(...sets: (Metrics | undefined)[]): NamedMetric[] {
  return (known ?? []).filter(({ name }) => sets.some((values) => values && name in values));
}

export function shownMetric(metric: NamedMetric, values: Metrics | undefined): string {
  const value = metricValue(values, metric.name);
  return value === undefined ? '–' : formatMetric(metric, value);
}
