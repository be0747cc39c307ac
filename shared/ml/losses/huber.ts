// Owen's form of Huber's loss, as in Spark, which fits a scale σ with the coefficients. For an error r it is
// (σ + r² ÷ σ) ÷ 2 up to |r| = εσ, and goes on in a straight line from there.
import { sum } from '../../sum.ts';
import { sliceExamples } from '../examples.ts';
import { addRows } from '../linalg/sparse.ts';
import type { Loss, RowLoss } from './loss.ts';
import { oneMarginLoss } from './one-margin.ts';
import type { LabelUnits } from './squared.ts';

const BLOCK_ROWS = 256;

/** The scale is the one extra. */
export function huber(epsilon: number, { origin, unit }: LabelUnits): Loss {
  /** The loss at one scale. `byScale` gets the derivatives that involve it. */
  function atScale(scale: number, byScale: ByScale): RowLoss {
    return (labels, weights, margins, gradients, curvatures) => {
      let loss = 0;
      for (let row = 0; row < labels.length; row++) {
        const weight = weights[row];
        const z = weight === 0 ? 0 : (margins[row] - (labels[row] - origin) / unit) / scale;
        const slope = Math.max(-epsilon, Math.min(epsilon, z));
        gradients[row] = weight * slope;
        curvatures[row] = slope === z ? weight / scale : 0;
        loss += (weight * scale * (1 + slope * (2 * z - slope))) / 2;
        byScale.gradient += (weight * (1 - slope * slope)) / 2;
        byScale.curvature += curvatures[row] * z * z;
        byScale.mixed[row] = -curvatures[row] * z;
      }
      return loss;
    };
  }

  return {
    margins: 1,
    extras: 1,
    add(shards, coefficients, sums) {
      const size = coefficients.length;
      const [slot, last] = [size - 2, size - 1];
      if (!(coefficients[slot] > 0)) {
        sums.loss = Infinity;
        return;
      }
      const line = sums.halfHessian?.subarray(slot * size, last * size);
      for (const shard of shards) {
        const rows = shard.labels.length;
        const byScale = { gradient: 0, curvature: 0, mixed: new Float64Array(BLOCK_ROWS) };
        const loss = oneMarginLoss(atScale(coefficients[slot], byScale));
        for (let from = 0; from < rows; from += BLOCK_ROWS) {
          const to = Math.min(from + BLOCK_ROWS, rows);
          loss.add([sliceExamples(shard, from, to)], coefficients, sums);
          if (!line) continue;
          addRows(shard.features, from, to, byScale.mixed, line);
          line[last] += sum(byScale.mixed.subarray(0, to - from));
        }
        sums.gradient[slot] += byScale.gradient;
        if (line) line[slot] += byScale.curvature / 2;
      }
    },
    // Only a preconditioner asks, and for it the coefficients' part will do.
    hessianProduct(shard, coefficients) {
      const unused = { gradient: 0, curvature: 0, mixed: new Float64Array(shard.labels.length) };
      return oneMarginLoss(atScale(coefficients[coefficients.length - 2], unused)).hessianProduct(
        shard,
        coefficients,
      );
    },
  };
}

interface ByScale {
  gradient: number;
  curvature: number;
  /** For each row of the block: the second derivative by the scale and the margin. */
  mixed: Float64Array;
}
