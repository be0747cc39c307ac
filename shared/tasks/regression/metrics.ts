import type { Interval } from '../../statistics.ts';
import { varianceOfMean, Z_95 } from '../../statistics.ts';
import type { Errors, QuantityEvaluation } from './evaluation.ts';
import type { ErrorSums, Tally } from './tally.ts';

/** The tally has at least one row. */
export function evaluationOf(tally: Tally): QuantityEvaluation {
  return {
    metrics: { rows: tally.rows, ...errorsOf(tally.model, tally) },
    intervals: intervalsOf(tally),
    baseline: errorsOf(tally.baseline, tally),
  };
}

/** JSON has no infinity. */
const capped = (value: number) => Math.min(value, Number.MAX_VALUE);

function errorsOf({ absolute, squares }: ErrorSums, { rows, variation }: Tally): Errors {
  const r2 = 1 - squares / variation;
  return {
    rmse: capped(Math.sqrt(squares / rows)),
    mae: capped(absolute / rows),
    r2: Number.isFinite(r2) ? r2 : null,
  };
}

/** By the delta method on the log scale, since means of errors are positive and skewed. */
function intervalsOf({ rows, variation, model, baseline, products }: Tally): QuantityEvaluation['intervals'] {
  if (rows < 2) return {};
  const [lowMse, highMse] = meanInterval(rows, model.squares, model.fourthPowers);
  // 1 − R² is a ratio of two means of the same rows.
  const ratioVariance =
    model.fourthPowers / model.squares ** 2 +
    baseline.fourthPowers / baseline.squares ** 2 -
    (2 * products) / (model.squares * baseline.squares);
  const [lowRatio, highRatio] = logInterval(model.squares / variation, (ratioVariance * rows) / (rows - 1));
  const intervals = {
    rmse: [Math.sqrt(lowMse), Math.sqrt(highMse)],
    mae: meanInterval(rows, model.absolute, model.squares),
    r2: [1 - highRatio, 1 - lowRatio],
  };
  return Object.fromEntries(Object.entries(intervals).filter(([, ends]) => ends.every(Number.isFinite)));
}

function meanInterval(rows: number, total: number, squares: number): Interval {
  const mean = total / rows;
  return logInterval(mean, varianceOfMean(rows, total, squares) / mean ** 2);
}

function logInterval(estimate: number, varianceOfLog: number): Interval {
  if (estimate === 0) return [0, 0];
  const factor = Math.exp(Z_95 * Math.sqrt(Math.max(0, varianceOfLog)));
  return [estimate / factor, estimate * factor];
}
