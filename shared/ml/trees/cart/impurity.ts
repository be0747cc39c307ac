// What Spark's trees sum over a node's rows, and how they judge those sums.

/** A node's sums. Of classes: the weight of each. Of quantities: the weight, then the weighted labels. */
export type Sums = number[];

export interface Impurity {
  /** How many sums a row adds to. */
  width: number;
  /** Where the rows are counted, if their weight doesn't tell enough. */
  countAt?: number;
  weightOf(sums: Sums): number;
  /** NaN for a variance without squares. */
  of(sums: Sums): number;
  /** `parent` is the impurity of both sides together. */
  gain(parent: number, left: Sums, right: Sums): number;
  /** The heaviest class, or the mean. */
  prediction(sums: Sums): number;
  /** Categories are lined up by this before they are split. */
  rank(sums: Sums): number;
}

// Ties between splits are decided by rounding, so each formula keeps the order of Spark's operations.

function gini(sums: Sums, classes: number, total: number): number {
  let impurity = 1;
  for (let k = 0; k < classes; k++) impurity -= (sums[k] / total) * (sums[k] / total);
  return impurity;
}

function entropy(sums: Sums, classes: number, total: number): number {
  let impurity = 0;
  for (let k = 0; k < classes; k++)
    if (sums[k] > 0) impurity -= (sums[k] / total) * (Math.log(sums[k] / total) / Math.LN2);
  return impurity;
}

function gainBy({ weightOf, of }: Pick<Impurity, 'weightOf' | 'of'>): Impurity['gain'] {
  return (parent, left, right) => {
    const leftWeight = weightOf(left);
    const rightWeight = weightOf(right);
    const total = leftWeight + rightWeight;
    return parent - (leftWeight / total) * of(left) - (rightWeight / total) * of(right);
  };
}

export function classImpurity(name: 'gini' | 'entropy', classes: number, countsRows: boolean): Impurity {
  const formula = name === 'gini' ? gini : entropy;
  const weightOf = (sums: Sums) => {
    let total = 0;
    for (let k = 0; k < classes; k++) total += sums[k];
    return total;
  };
  const of = (sums: Sums) => {
    const total = weightOf(sums);
    return total === 0 ? 0 : formula(sums, classes, total);
  };
  return {
    width: classes + Number(countsRows),
    countAt: countsRows ? classes : undefined,
    weightOf,
    of,
    gain: gainBy({ weightOf, of }),
    prediction(sums) {
      let best = 0;
      for (let k = 1; k < classes; k++) if (sums[k] > sums[best]) best = k;
      return best;
    },
    // Of two classes Spark takes the weight of the second, not its share.
    rank: classes === 2 ? (sums) => sums[1] : of,
  };
}

const weightOf = (sums: Sums) => sums[0];
const mean = (sums: Sums) => (sums[0] === 0 ? 0 : sums[1] / sums[0]);

export function varianceBySquares(): Impurity {
  const of = (sums: Sums) => (sums[0] === 0 ? 0 : (sums[3] - (sums[1] * sums[1]) / sums[0]) / sums[0]);
  const gain = gainBy({ weightOf, of });
  return { width: 4, countAt: 2, weightOf, of, gain, prediction: mean, rank: mean };
}

/** The same gain from half the sums, and without cancellation. Means within `resolution` are equal. */
export function varianceByMeans(countsRows: boolean, resolution: number): Impurity {
  return {
    width: countsRows ? 3 : 2,
    countAt: countsRows ? 2 : undefined,
    weightOf,
    of: () => Number.NaN,
    gain(_, left, right) {
      const gap = mean(left) - mean(right);
      const total = left[0] + right[0];
      return Math.abs(gap) > resolution ? (left[0] / total) * (right[0] / total) * (gap * gap) : 0;
    },
    prediction: mean,
    rank: mean,
  };
}
