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
    skill: skillOf(tally),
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
function intervalsOf(tally: Tally): QuantityEvaluation['intervals'] {
  const { rows, variation, model } = tally;
  if (rows < 2) return {};
  const intervals = {
    rmse: meanInterval(rows, model.squares, model.fourthPowers).map(Math.sqrt),
    mae: meanInterval(rows, model.absolute, model.squares),
    r2: explainedInterval(tally, variation),
  };
  return Object.fromEntries(Object.entries(intervals).filter(([, ends]) => ends.every(Number.isFinite)));
}

function skillOf(tally: Tally): QuantityEvaluation['skill'] {
  const interval = explainedInterval(tally, tally.baseline.squares);
  const value = 1 - tally.model.squares / tally.baseline.squares;
  return [value, ...interval].every(Number.isFinite) ? { value, interval } : undefined;
}

/** Of 1 − the model's squared errors / `squares`: a ratio of two sums over the same rows. */
function explainedInterval({ rows, model, baseline, products }: Tally, squares: number): Interval {
  const variance =
    model.fourthPowers / model.squares ** 2 +
    baseline.fourthPowers / baseline.squares ** 2 -
    (2 * products) / (model.squares * baseline.squares);
  const [low, high] = logInterval(model.squares / squares, (variance * rows) / (rows - 1));
  return [1 - high, 1 - low];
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
