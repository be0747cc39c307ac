// The sums from which the metrics and their intervals follow.

export interface Tally {
  rows: number;
  /** The mean of label − baseline, and the labels' sum of squares about their own mean. */
  shift: number;
  variation: number;
  model: ErrorSums;
  baseline: ErrorSums;
  /** Of the model's squared error times the baseline's. */
  products: number;
}

export interface ErrorSums {
  absolute: number;
  squares: number;
  fourthPowers: number;
}

const noErrors = (): ErrorSums => ({ absolute: 0, squares: 0, fourthPowers: 0 });

const noRows = (): Tally => ({
  rows: 0,
  shift: 0,
  variation: 0,
  model: noErrors(),
  baseline: noErrors(),
  products: 0,
});

/** Leaves out rows whose label is NaN. `mean` is what the baseline predicts. */
export function tallyErrors(predictions: Float64Array, labels: Float64Array, mean: number): Tally {
  const tally = noRows();
  // Labels are summed as differences from one of them, which is exact where they are close or equal.
  const origin = labels.find((label) => !Number.isNaN(label));
  if (origin === undefined) return tally;
  let differences = 0;
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row];
    if (Number.isNaN(label)) continue;
    tally.rows++;
    differences += label - origin;
    tally.products +=
      addError(tally.model, label - predictions[row]) * addError(tally.baseline, label - mean);
  }
  const centre = differences / tally.rows;
  for (let row = 0; row < labels.length; row++)
    if (!Number.isNaN(labels[row])) tally.variation += (labels[row] - origin - centre) ** 2;
  tally.shift = origin - mean + centre;
  return tally;
}

/** Gives the error's square. */
function addError(sums: ErrorSums, error: number): number {
  const square = error * error;
  sums.absolute += Math.abs(error);
  sums.squares += square;
  sums.fourthPowers += square * square;
  return square;
}

export const mergeTallies = (parts: readonly Tally[]): Tally => parts.reduce(addTallies, noRows());

/** Chan's update of a mean and a sum of squares. */
function addTallies(a: Tally, b: Tally): Tally {
  if (a.rows === 0 || b.rows === 0) return a.rows === 0 ? b : a;
  const rows = a.rows + b.rows;
  const gap = b.shift - a.shift;
  return {
    rows,
    shift: a.shift + gap * (b.rows / rows),
    variation: a.variation + b.variation + gap * gap * a.rows * (b.rows / rows),
    model: addSums(a.model, b.model),
    baseline: addSums(a.baseline, b.baseline),
    products: a.products + b.products,
  };
}

const addSums = (a: ErrorSums, b: ErrorSums): ErrorSums => ({
  absolute: a.absolute + b.absolute,
  squares: a.squares + b.squares,
  fourthPowers: a.fourthPowers + b.fourthPowers,
});
