import { copyBytes } from '../../bytes.ts';
import type { Arena } from '../../engine/wasm/arena.ts';
import { sum } from '../../sum.ts';
import { binomialLoss, type Objective } from '../losses/boosting.ts';

/** Even, and the same for any threads, so that the loss rounds alike. */
const CALL_ROWS = 16_384;

/** Rows' labels, weights and margins in an arena, and the derivatives of their loss. */
export class Derivatives {
  readonly labels: Float64Array;
  readonly weights: Float64Array;
  /** Row-major. */
  readonly margins: Float64Array;
  readonly totalWeight: number;
  private readonly pairs: Float64Array;

  constructor(
    private readonly arena: Arena,
    private readonly objective: Objective,
    labels: ArrayLike<number>,
    weights: Float64Array,
  ) {
    const rows = labels.length;
    this.labels = arena.allocate(Float64Array, rows);
    this.weights = arena.allocate(Float64Array, rows);
    this.margins = arena.allocate(Float64Array, rows * objective.margins);
    this.pairs = arena.allocate(Float64Array, 2 * rows * objective.margins);
    this.labels.set(labels);
    copyBytes(weights, this.weights);
    let total = 0;
    for (let row = 0; row < rows; row++) total += weights[row];
    this.totalWeight = total;
  }

  /** Each row's gradient and curvature for one margin, on a grid, as of the last `update`. */
  pairsOf(margin: number): Float64Array {
    const length = 2 * this.labels.length;
    return this.pairs.subarray(margin * length, (margin + 1) * length);
  }

  /** Gives the mean loss at the present margins. */
  update(): number {
    const { arena, objective, labels, weights, margins, pairs, totalWeight } = this;
    const rows = labels.length;
    if (objective === binomialLoss) {
      const calls: number[][] = [];
      for (let row = 0; row < rows; row += CALL_ROWS) {
        const inputs = [labels, weights, margins].map(({ byteOffset }) => byteOffset + 8 * row);
        calls.push([Math.min(CALL_ROWS, rows - row), ...inputs, pairs.byteOffset + 16 * row, totalWeight]);
      }
      return sum(arena.run('deriveBinomial', calls)) / totalWeight;
    }
    const loss = objective.derive(labels, weights, margins, pairs);
    for (let k = 0; k < objective.margins; k++)
      arena.kernels.roundPairs(pairs.byteOffset + 16 * k * rows, rows);
    return loss / totalWeight;
  }
}
