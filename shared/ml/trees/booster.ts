// Gradient boosting on binned rows: each iteration adds a tree for each margin.
import { copyBytes } from '../../bytes.ts';
import { DRAW_RANGE, mix } from '../../data/prepare/draw.ts';
import { UserError } from '../../errors.ts';
import type { Objective } from '../losses/boosting.ts';
import { weightedQuantile } from '../losses/quantile.ts';
import type { BinnedTable } from './binned-table.ts';
import { columnsByFeature } from './bins.ts';
import type { BoostingParams } from './boosting-params.ts';
import { Derivatives } from './derivatives.ts';
import type { Ensemble, Tree } from './ensemble.ts';
import { type Leaf, TreeGrower } from './grow-tree.ts';

/** What a seed is used for. */
const [BAG, COLUMNS, THRESHOLDS] = [1, 2, 3];

/** The arrays have an item for each row of the table. */
export interface BoostingTask {
  objective: Objective;
  labels: ArrayLike<number>;
  draws: Uint32Array;
  /** A row of weight 0 has no effect. Some row that is not held out weighs more. */
  weights?: Float64Array;
  /** 1 for the rows that are not fitted, but tell the best iteration. */
  heldOut?: Uint8Array;
  /** To go on from, row-major. The intercepts are then 0. */
  margins?: Float64Array;
  /** The only ones that may be split. */
  features?: readonly number[];
}

/** Plain data, from which a booster goes on as if it had never stopped. */
export interface Boosting {
  intercepts: number[];
  trees: Tree[];
  /** Of each tree's splits. */
  gains: number[][];
  /** At the start and after each iteration: how many trees there were, and the mean losses. */
  treeCounts: number[];
  losses: number[];
  heldOutLosses: number[];
  /** The iteration with the least held-out loss, or without such rows the last. */
  best: number;
  /** No leaf can be split any more. */
  isExhausted: boolean;
  /** Row-major, and in the booster's own memory. */
  margins: Float64Array;
  /** Those of the held-out rows at the best iteration. */
  heldOutMargins: Float64Array;
}

export class Booster {
  readonly state: Boosting;
  private readonly mark: number;
  private isReleased = false;
  private readonly fitted: Derivatives;
  private readonly heldOut: Derivatives;
  private readonly heldOutRows: Int32Array;
  private readonly isWeighted: boolean;
  private readonly draws: Uint32Array;
  private readonly grower: TreeGrower;
  private readonly columns: Int32Array;
  /** Every row, and first the `size` that trees are fitted to. */
  private readonly bag: { rows: Int32Array; size: number; number: number };

  constructor(
    private readonly table: BinnedTable,
    private readonly task: BoostingTask,
    private readonly params: BoostingParams,
    saved?: Boosting,
  ) {
    const { arena, rows, bins } = table;
    const { objective, labels, features } = task;
    this.mark = arena.mark();
    const { weights, heldOutRows, heldOutWeights, isWeighted } = partWeights(task);
    this.isWeighted = isWeighted;
    this.heldOutRows = heldOutRows;
    this.fitted = new Derivatives(arena, objective, labels, weights);
    const heldOutLabels = heldOutWeights.map((_, i) => labels[heldOutRows[i]]);
    this.heldOut = new Derivatives(arena, objective, heldOutLabels, heldOutWeights);
    this.draws = arena.allocate(Uint32Array, rows);
    copyBytes(task.draws, this.draws);
    this.bag = { rows: arena.allocate(Int32Array, rows), size: 0, number: -1 };

    const columnOf = features && columnsByFeature(bins);
    this.columns = columnOf
      ? Int32Array.from(features, (feature) => columnOf[feature])
          .filter((column) => column >= 0)
          .sort()
      : bins.features.map((_, column) => column);
    this.grower = new TreeGrower(table, params);
    this.grower.select(this.columns);

    this.state = saved ? this.restored(saved) : this.started();
    if (!saved) this.measure();
  }

  get iterations(): number {
    return this.state.losses.length - 1;
  }

  get isDone(): boolean {
    return isBoosted(this.state, this.params);
  }

  iterate(): void {
    const { state, params } = this;
    const count = state.trees.length;
    this.drawBag();
    for (let margin = 0; margin < this.task.objective.margins; margin++) this.addTree(margin);
    const isRandom = this.isBagged || params.featureFraction < 1 || params.extraTrees;
    if (state.trees.length === count && !isRandom) state.isExhausted = true;
    else this.measure();
  }

  /** Up to the best iteration. */
  ensemble(): Ensemble {
    const { numFeatures, arities } = this.table.bins;
    const { intercepts, trees, treeCounts, best } = this.state;
    return { numFeatures, arities, intercepts, trees: trees.slice(0, treeCounts[best]) };
  }

  /** By feature, up to the best iteration. */
  gains(): Map<number, number> {
    const { trees, gains, treeCounts, best } = this.state;
    const totals = new Map<number, number>();
    for (let tree = 0; tree < treeCounts[best]; tree++) {
      for (const [split, feature] of trees[tree].features.entries())
        totals.set(feature, (totals.get(feature) ?? 0) + gains[tree][split]);
    }
    return totals;
  }

  /** Frees its part of the table's arena, `state.margins` included, for the next booster. */
  release(): void {
    if (!this.isReleased && !this.table.isReleased) this.table.arena.rewind(this.mark);
    this.isReleased = true;
  }

  private started(): Boosting {
    const { objective, margins: given } = this.task;
    const { labels, weights, margins } = this.fitted;
    const intercepts = given ? Array(objective.margins).fill(0) : objective.start(labels, weights);
    if (given) copyBytes(given, margins);
    else for (let at = 0; at < margins.length; at++) margins[at] = intercepts[at % intercepts.length];
    const history = { trees: [], gains: [], treeCounts: [], losses: [], heldOutLosses: [] };
    return {
      intercepts,
      ...history,
      best: 0,
      isExhausted: false,
      margins,
      heldOutMargins: new Float64Array(0),
    };
  }

  private restored(saved: Boosting): Boosting {
    const { margins } = this.fitted;
    copyBytes(saved.margins, margins);
    this.fitted.update();
    return {
      ...saved,
      trees: [...saved.trees],
      gains: [...saved.gains],
      treeCounts: [...saved.treeCounts],
      losses: [...saved.losses],
      heldOutLosses: [...saved.heldOutLosses],
      margins,
    };
  }

  private measure(): void {
    const { state, heldOut, heldOutRows } = this;
    const loss = this.fitted.update();
    if (!Number.isFinite(loss)) {
      const message =
        'Boosting diverged: its loss is no longer finite. Lower learningRate, or set maxDeltaStep: 1.';
      throw new UserError('diverged', message);
    }
    state.losses.push(loss);
    state.treeCounts.push(state.trees.length);
    const width = this.task.objective.margins;
    for (let i = 0; i < heldOutRows.length; i++)
      for (let k = 0; k < width; k++)
        heldOut.margins[i * width + k] = state.margins[heldOutRows[i] * width + k];
    const { heldOutLosses } = state;
    if (heldOut.totalWeight > 0) heldOutLosses.push(heldOut.update());
    if (heldOutLosses.length > 1 && !(heldOutLosses[this.iterations] < heldOutLosses[state.best])) return;
    state.best = this.iterations;
    state.heldOutMargins = new Float64Array(heldOut.margins.length);
    copyBytes(heldOut.margins, state.heldOutMargins);
  }

  private get isBagged(): boolean {
    return this.params.baggingFraction < 1 && this.params.baggingFreq > 0;
  }

  private seedFor(purpose: number, number: number): number {
    return mix(mix(mix(this.params.seed) + purpose) + number);
  }

  private drawBag(): void {
    const { bag, isBagged, params } = this;
    const number = isBagged ? Math.floor(this.iterations / params.baggingFreq) : 0;
    if (number === bag.number) return;
    bag.number = number;
    bag.size = this.table.arena.kernels.drawBag(
      bag.rows.byteOffset,
      bag.rows.length,
      this.fitted.weights.byteOffset,
      this.draws.byteOffset,
      this.seedFor(BAG, number),
      Math.ceil((isBagged ? params.baggingFraction : 1) * DRAW_RANGE) - 1,
    );
  }

  /** Knuth's selection sampling, which keeps the columns in order. */
  private drawColumns(seed: number): Int32Array {
    const { columns } = this;
    const size = Math.min(
      columns.length,
      Math.max(1, Math.round(this.params.featureFraction * columns.length)),
    );
    const drawn = new Int32Array(size);
    for (let i = 0, count = 0; count < size; i++)
      if (((mix(seed + i) >>> 0) / DRAW_RANGE) * (columns.length - i) < size - count)
        drawn[count++] = columns[i];
    return drawn;
  }

  private addTree(margin: number): void {
    const { bag, grower, params, state } = this;
    const { margins: width, quantile } = this.task.objective;
    const number = this.iterations * width + margin;
    if (params.featureFraction < 1) grower.select(this.drawColumns(this.seedFor(COLUMNS, number)));
    const seed = this.seedFor(THRESHOLDS, number);
    const { splits, gains, leaves } = grower.grow(this.fitted.pairsOf(margin), bag.rows, bag.size, seed);
    if (leaves.length === 1) return;

    const values = leaves.map(
      (leaf) => params.learningRate * (quantile === undefined ? leaf.value : this.refitted(leaf, quantile)),
    );
    grower.addToMargins(leaves, values, state.margins, margin);
    const { features, tests, left, right, missingLeft } = splits;
    const covers = leaves.map((leaf) => this.weightOf(leaf));
    state.trees.push({ features, tests, left, right, missingLeft, margin, leaves: values, covers });
    state.gains.push(gains);
  }

  private refitted({ from, to }: Leaf, quantile: number): number {
    const { labels, weights, margins } = this.fitted;
    const { order } = this.grower;
    const [residuals, own] = [new Float64Array(to - from), new Float64Array(to - from)];
    for (let at = from; at < to; at++) {
      residuals[at - from] = labels[order[at]] - margins[order[at]];
      own[at - from] = weights[order[at]];
    }
    return weightedQuantile(residuals, own, quantile);
  }

  private weightOf({ from, to }: Leaf): number {
    if (!this.isWeighted) return to - from;
    let total = 0;
    for (let at = from; at < to; at++) total += this.fitted.weights[this.grower.order[at]];
    return total;
  }
}

export function isBoosted(
  { losses, best, isExhausted }: Boosting,
  { numIterations, earlyStoppingRound }: BoostingParams,
): boolean {
  const iterations = losses.length - 1;
  return (
    isExhausted ||
    iterations >= numIterations ||
    (earlyStoppingRound > 0 && iterations - best >= earlyStoppingRound)
  );
}

/** Held-out rows weigh 0 in the fit. */
function partWeights({ labels, weights: given, heldOut }: BoostingTask) {
  const weights = given ? Float64Array.from(given) : new Float64Array(labels.length).fill(1);
  const rows: number[] = [];
  if (heldOut) for (let row = 0; row < heldOut.length; row++) if (heldOut[row]) rows.push(row);
  const heldOutRows = Int32Array.from(rows);
  const heldOutWeights = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    heldOutWeights[i] = weights[rows[i]];
    weights[rows[i]] = 0;
  }
  const isWeighted = given?.some((weight) => weight !== 0 && weight !== 1) ?? false;
  return { weights, heldOutRows, heldOutWeights, isWeighted };
}
