import { GBT_LOSSES, type GbtLoss } from './gbt-losses.ts';
import type { NodeRows } from './node-rows.ts';
import { overRows } from './row-calls.ts';
import type { Range } from './rules.ts';
import type { Survey } from './survey.ts';

const LOGISTIC_RANGE = { min: -4, max: 4 };

/** Keeps each row's margin, and makes its residual what the next tree is fitted to. */
export class Residuals {
  readonly margins: Float64Array;
  /** Of what `update` wrote. */
  range: Range = { min: 0, max: 0 };
  private readonly labels: Float64Array;

  constructor(
    private readonly rows: NodeRows,
    private readonly loss: GbtLoss,
    private readonly survey: Survey,
  ) {
    const { table } = rows;
    this.margins = table.arena.allocate(Float64Array, table.rows);
    this.labels = table.arena.allocate(Float64Array, table.rows);
    this.labels.set(rows.labels);
  }

  /** For the rows `order[from..to]`. */
  addToMargins(from: number, to: number, step: number): void {
    const { table, order } = this.rows;
    table.arena.kernels.addToMargins(
      order.byteOffset + 4 * from,
      to - from,
      this.margins.byteOffset,
      8,
      step,
    );
  }

  /** Prepares the tree with this index, and gives the mean loss at the present margins. */
  update(tree: number): number {
    const { rows, loss, labels, margins } = this;
    const { totalWeight, addsInOrder } = this.survey;
    if (loss !== GBT_LOSSES.logistic || addsInOrder)
      return this.fill(tree === 0 ? loss.target : loss.residual) / totalWeight;
    const total = overRows(rows.table, 'logisticResiduals', [labels, rows.weights, margins, rows.labels]);
    if (tree === 0) for (let row = 0; row < labels.length; row++) rows.labels[row] = loss.target(labels[row]);
    this.range = LOGISTIC_RANGE;
    return total / totalWeight;
  }

  private fill(targetOf: GbtLoss['residual']): number {
    const { labels, margins, loss } = this;
    const { labels: targets, weights } = this.rows;
    let total = 0;
    let min = Infinity;
    let max = -Infinity;
    for (let row = 0; row < labels.length; row++) {
      const target = targetOf(labels[row], margins[row]);
      targets[row] = target;
      if (target < min) min = target;
      if (target > max) max = target;
      total += (weights ? weights[row] : 1) * loss.loss(labels[row], margins[row]);
    }
    this.range = { min, max };
    return total;
  }
}
