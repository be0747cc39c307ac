import { copyBytes } from '../../bytes.ts';
import type { Arena } from '../../engine/wasm/arena.ts';
import { sum } from '../../sum.ts';
import type { Objective } from '../losses/boosting.ts';

/** Even, and the same for any threads, so that the loss rounds alike. */
const CALL_ROWS = 10_000;

/** Rows' labels, weights and margins in an arena, and the derivatives of their loss. */
export class Derivatives {
  readonly labels: Float64Array;
  readonly weights: Float64Array;
  /** Row-major. */
  readonly margins: Float64Array;
  readonly totalWeight: number;
  private readonly pairs: Float64Array;
  /** Kernels take two rows at a time. An odd count gets one more, of weight 0. */
  private readonly paddedRows: number;

  constructor(
    private readonly arena: Arena,
    private readonly objective: Objective,
    labels: ArrayLike<number>,
    weights: Float64Array,
  ) {
    const rows = labels.length;
    const { margins: width, kernel } = objective;
    this.paddedRows = kernel ? rows + (rows % 2) : rows;
    this.labels = arena.allocate(Float64Array, this.paddedRows).subarray(0, rows);
    this.weights = arena.allocate(Float64Array, this.paddedRows).subarray(0, rows);
    this.margins = arena.allocate(Float64Array, this.paddedRows * width).subarray(0, rows * width);
    this.pairs = arena.allocate(Float64Array, 2 * this.paddedRows * width);
    this.labels.set(labels);
    copyBytes(weights, this.weights);
    let total = 0;
    for (let row = 0; row < rows; row++) total += weights[row];
    this.totalWeight = total;
  }

  /** Each row's gradient and curvature for one margin, on a grid, as of the last `update`. */
  pairsOf(margin: number): Float64Array {
    const start = 2 * margin * this.paddedRows;
    return this.pairs.subarray(start, start + 2 * this.labels.length);
  }

  /** Gives the mean loss at the present margins. */
  update(): number {
    const { arena, objective, labels, weights, margins, pairs, totalWeight, paddedRows: rows } = this;
    const { margins: width, kernel } = objective;
    if (!kernel) {
      const loss = objective.derive(labels, weights, margins, pairs);
      for (let k = 0; k < width; k++) arena.kernels.roundPairs(pairs.byteOffset + 16 * k * rows, rows);
      return loss / totalWeight;
    }
    const calls: number[][] = [];
    for (let row = 0; row < rows; row += CALL_ROWS) {
      calls.push([
        Math.min(CALL_ROWS, rows - row),
        labels.byteOffset + 8 * row,
        weights.byteOffset + 8 * row,
        margins.byteOffset + 8 * row * width,
        pairs.byteOffset + 16 * row,
        totalWeight,
        width,
        16 * rows,
      ]);
    }
    return sum(arena.run(kernel, calls)) / totalWeight;
  }
}
