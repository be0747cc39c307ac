// Whether a new version may go live by itself.

import type { Model } from '../../model/model.ts';
import { DUPLICATE_ROWS, hasWarning, NO_SIGNAL } from '../../model/summary.ts';
import type { PromotePolicy } from '../../pipeline/spec/pipeline.ts';
import type { Metrics } from '../../tasks/classification/evaluation.ts';
import { listNames } from '../../words.ts';
import { type Compared, type ComparisonRows, compareWithLive } from './comparison.ts';
import { classChange, labelChange, newInputs } from './contract.ts';
import type { Verdict } from './model-index.ts';

type Conditions = Exclude<PromotePolicy, string>;
type Allowance = Exclude<keyof Conditions, 'min' | 'max'>;

interface ReasonToHold {
  cause: string;
  /** Any one of these lets the version pass. */
  allowedBy: Allowance[];
}

/** A model that is pushed comes without `rows`. */
export function judge(
  candidate: Model,
  live: Model | undefined,
  policy: PromotePolicy,
  rows?: ComparisonRows,
): Verdict {
  if (policy === 'always') return {};
  const compared = live && compareWithLive(candidate, live, rows);
  const conditions = typeof policy === 'string' ? {} : policy;
  if (policy === 'manual')
    return { held: 'The pipeline says promote: manual.', comparison: compared?.message };
  // Metrics that are too good do harm where they decide: against a live version, or against a bound.
  const metricsDecide = live || conditions.min || conditions.max;
  // Every cause is named, since whoever promotes the version accepts them all.
  const reasons = [
    ...(metricsDecide ? duplicates(candidate) : []),
    ...(live ? againstLive(candidate, live, compared) : []),
  ].filter(({ allowedBy }) => !allowedBy.some((key) => conditions[key]));
  const { train, test = train } = candidate.summary?.metrics ?? {};
  const sentences = [
    test && missedBound(test, conditions),
    ...reasons.map(({ cause }) => cause),
    remedy(reasons),
  ];
  return { held: sentences.filter(Boolean).join(' ') || undefined, comparison: compared?.message };
}

function missedBound(metrics: Metrics, { min = {}, max = {} }: Conditions): string | undefined {
  for (const [name, floor] of Object.entries(min) as [keyof typeof min, number][]) {
    const value = metrics[name];
    if (value === null || value < floor)
      return `Its ${name} is ${value?.toFixed(4) ?? 'unknown'}, and promote.min asks for ${floor}.`;
  }
  if (max.logLoss === undefined || metrics.logLoss <= max.logLoss) return undefined;
  return `Its logLoss is ${metrics.logLoss.toFixed(4)}, and promote.max allows ${max.logLoss}.`;
}

function duplicates(candidate: Model): ReasonToHold[] {
  if (!hasWarning(candidate, DUPLICATE_ROWS)) return [];
  const cause = `Its test rows repeat training rows (${DUPLICATE_ROWS}), so its metrics are too good.`;
  return [{ cause, allowedBy: ['allowDuplicates'] }];
}

function againstLive(candidate: Model, live: Model, compared: Compared | undefined): ReasonToHold[] {
  const added = newInputs(candidate, live);
  const needs = `It needs ${listNames(added)}, which callers of version ${live.version} don't send.`;
  const losesSignal = hasWarning(candidate, NO_SIGNAL) && !hasWarning(live, NO_SIGNAL);
  const guesses = `It is hardly better than guessing (${NO_SIGNAL}), and version ${live.version} has no such warning.`;
  const causes: [string | false | undefined, ...Allowance[]][] = [
    [labelChange(candidate, live), 'allowNewLabel'],
    [classChange(candidate, live), 'allowNewClasses', 'allowNewLabel'],
    [added.length > 0 && needs, 'allowNewInputs'],
    [losesSignal && guesses, 'allowWorse'],
    [compared?.isWorse && compared.message, 'allowWorse'],
  ];
  return causes.flatMap(([cause, ...allowedBy]) => (cause ? [{ cause, allowedBy }] : []));
}

function remedy(reasons: readonly ReasonToHold[]): string | undefined {
  const keys: Allowance[] = [];
  for (const { allowedBy } of reasons)
    if (!allowedBy.some((key) => keys.includes(key))) keys.push(allowedBy[0]);
  if (keys.length === 0) return undefined;
  return `Promote it to serve it anyway, or set promote: { ${keys.map((key) => `${key}: true`).join(', ')} }.`;
}
