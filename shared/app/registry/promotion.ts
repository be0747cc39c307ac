// Whether a new version may go live by itself.

import type { Model } from '../../model/model.ts';
import { hasWarning } from '../../model/summary.ts';
import type { PromoteConditions, PromotePolicy } from '../../pipeline/spec/pipeline.ts';
import type { Metrics } from '../../tasks/metric.ts';
import { formatMetric, metricValue } from '../../tasks/metric.ts';
import { METRICS, taskOf } from '../../tasks/registry.ts';
import type { Comparer } from '../../tasks/task-training.ts';
import { DUPLICATE_ROWS, NO_SIGNAL } from '../../warning-codes.ts';
import { listNames } from '../../words.ts';
import { type Compared, type ComparisonRows, compareWithLive } from './comparison.ts';
import { labelChange, newInputs, taskChange } from './contract.ts';
import type { Verdict } from './model-index.ts';

interface ReasonToHold {
  cause: string;
  /** Any one of these lets the version pass. */
  allowedBy: string[];
}

/** A model that is pushed comes without `rows`. */
export async function promotionVerdict(
  candidate: Model,
  live: Model | undefined,
  policy: PromotePolicy,
  rows?: ComparisonRows,
): Promise<Verdict> {
  if (policy === 'always') return {};
  const task = await taskOf(candidate.target).training();
  const compared = live && compareWithLive(candidate, live, rows, task);
  const conditions: PromoteConditions = typeof policy === 'string' ? {} : policy;
  if (policy === 'manual')
    return { held: 'The pipeline says promote: manual.', comparison: compared?.message };
  // Metrics that are too good do harm where they decide: against a live version, or against a bound.
  const metricsDecide = live || conditions.min || conditions.max;
  // Every cause is named, since whoever promotes the version accepts them all.
  const reasons = [
    ...(metricsDecide ? duplicates(candidate) : []),
    ...(live ? againstLive(candidate, live, compared, task.comparer) : []),
  ].filter(({ allowedBy }) => !allowedBy.some((key) => conditions[key]));
  const { train, test = train } = candidate.summary?.metrics ?? {};
  const sentences = [
    test && missedBound(test, conditions),
    ...reasons.map(({ cause }) => cause),
    remedy(reasons),
  ];
  return { held: sentences.filter(Boolean).join(' ') || undefined, comparison: compared?.message };
}

function missedBound(metrics: Metrics, { min = {}, max = {} }: PromoteConditions): string | undefined {
  const bounds = [
    ...Object.entries(min).map(([name, bound]) => ({ name, bound, sign: 1, words: 'promote.min asks for' })),
    ...Object.entries(max).map(([name, bound]) => ({ name, bound, sign: -1, words: 'promote.max allows' })),
  ];
  for (const { name, bound, sign, words } of bounds) {
    const value = metricValue(metrics, name);
    if (value !== undefined && sign * value >= sign * bound) continue;
    return `Its ${name} is ${value === undefined ? 'unknown' : formatMetric(METRICS[name], value, 4)}, and ${words} ${bound}.`;
  }
  return undefined;
}

function duplicates(candidate: Model): ReasonToHold[] {
  if (!hasWarning(candidate, DUPLICATE_ROWS)) return [];
  const cause = `Its test rows repeat training rows (${DUPLICATE_ROWS}), so its metrics are too good.`;
  return [{ cause, allowedBy: ['allowDuplicates'] }];
}

function againstLive(
  candidate: Model,
  live: Model,
  compared: Compared | undefined,
  comparer: Comparer,
): ReasonToHold[] {
  const added = newInputs(candidate, live);
  const needs = `It needs ${listNames(added)}, which callers of version ${live.version} don't send.`;
  const losesSignal = hasWarning(candidate, NO_SIGNAL) && !hasWarning(live, NO_SIGNAL);
  const guesses = `It is hardly better than guessing (${NO_SIGNAL}), and version ${live.version} has no such warning.`;
  const newTask = taskChange(candidate, live);
  const newTarget = newTask ? undefined : comparer.targetChange(candidate.target, live.target, live.version);
  const causes: [string | false | undefined, ...string[]][] = [
    [labelChange(candidate, live), 'allowNewLabel'],
    [newTask, 'allowNewTask'],
    [newTarget?.cause, ...(newTarget?.allowedBy ?? [])],
    [added.length > 0 && needs, 'allowNewInputs'],
    [losesSignal && guesses, 'allowWorse'],
    [compared?.isWorse && compared.message, 'allowWorse'],
  ];
  return causes.flatMap(([cause, ...allowedBy]) => (cause ? [{ cause, allowedBy }] : []));
}

function remedy(reasons: readonly ReasonToHold[]): string | undefined {
  const keys: string[] = [];
  for (const { allowedBy } of reasons)
    if (!allowedBy.some((key) => keys.includes(key))) keys.push(allowedBy[0]);
  if (keys.length === 0) return undefined;
  return `Promote it to serve it anyway, or set promote: { ${keys.map((key) => `${key}: true`).join(', ')} }.`;
}
