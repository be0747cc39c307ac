import { UserError } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import { sum } from '../sum.ts';
import { taskOf } from '../tasks/registry.ts';
import type { Model } from './model.ts';

/** Twice what the largest body can spell out. */
const MOST_DENSE_NUMBERS = LIMITS.requestBytes;

/** An answer grows with the rows times the scores of each, and must fit in memory as one string. */
export function checkRowCount(rows: number, { target }: Model): void {
  const scores = taskOf(target).scoresPerRow(target);
  const most = Math.min(LIMITS.requestRows, Math.floor(LIMITS.requestScores / scores));
  if (rows <= most) return;
  const why = most < LIMITS.requestRows ? ` for a model that gives ${scores} scores a row` : '';
  throw new UserError(
    'too-many-rows',
    `The request has ${rows} rows, and may have ${most}${why}. Send fewer, or upload the file to the score container.`,
  );
}

/** A null or sparse vector takes a few bytes to send, and stages may fill in all its numbers. */
export function filledNumbers({ inputs, stages }: Model): number {
  if (!inputs.some(({ type }) => type === 'vector')) return 0;
  const filled = stages.map((stage) => {
    if (stage.type === 'VectorImputer') return stage.state.fills.values.length;
    return stage.type === 'StandardScaler' && stage.params.withMean ? stage.state.mean.values.length : 0;
  });
  return sum(filled);
}

export function checkVectorRows(rows: number, model: Model): void {
  const most = Math.floor(MOST_DENSE_NUMBERS / filledNumbers(model));
  if (rows <= most) return;
  throw new UserError(
    'too-many-rows',
    `The request has ${rows} rows, and may have ${most} for a model with vectors this wide. Send fewer, or upload the file to the score container.`,
  );
}
