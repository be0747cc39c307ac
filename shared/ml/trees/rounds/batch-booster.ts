// What a learner gives to be boosted in rounds, and what it gets back.
import { count, counted } from '../../../words.ts';
import type { Examples } from '../../examples.ts';
import type { Objective } from '../../losses/boosting.ts';
import type { BinnedTable } from '../binned-table.ts';
import type { Bins } from '../bins.ts';
import type { Tree } from '../ensemble.ts';
import type { Sample } from './sample.ts';

/** The trees of one iteration, each with the gains of its splits. A leaf has one value. */
export type Iteration = { tree: Tree; gains: number[] }[];

/** `Survey` and `Setting` are plain data. */
export interface BatchBooster<Survey = unknown, Setting extends { bins: Bins } = { bins: Bins }> {
  objective: Objective;
  /** Where the first iteration fits something else than the gradient. It gives the same loss as `objective`. */
  firstObjective?: Objective;
  numIterations: number;
  /** How far a tree moves the margins, as a share of the way to its leaves' best values. */
  learningRate: number;
  /** The most that a tree has. */
  numLeaves: number;
  earlyStopping?: {
    isHeldOut(draw: number): boolean;
    /** Boosting stops after so many iterations without a lower held-out loss. */
    patience: number;
  };

  weigh(shard: Examples): Examples;
  /** What it needs of one shard to choose the bins. */
  survey(shard: Examples): Survey;
  settle(surveys: Survey[]): Setting;
  /** Boosts the sample from its margins on, for `count` iterations or until nothing can be split. */
  grow(
    table: BinnedTable,
    sample: Sample,
    setting: Setting,
    earlier: Iteration[],
    count: number,
  ): Iteration[];
  /** From the sums over a leaf's rows. It is not asked where the objective has a `quantile`. */
  leafValue(gradient: number, curvature: number, tree: Tree, leaf: number): number;
  /** Throws where the model has grown too large. */
  checkSize?(trees: Tree[], iterations: number): void;
}

export interface BoostedInRounds {
  intercepts: number[];
  /** Up to the best. */
  iterations: Iteration[];
  /** At the start and after each of them. Within a batch, all but the very last are estimated from the sample. */
  losses: number[];
  /** The rows that early stopping held out, their least mean loss, and the iterations that were tried. */
  heldOut?: { rows: number; loss: number; iterations: number };
  sampling: Sampling;
}

/** How the trees were grown, for the report. */
export interface Sampling {
  batches: number;
  /** In a batch's sample, on average. */
  rows: number;
}

export const objectiveAt = ({ objective, firstObjective = objective }: BatchBooster, iteration: number) =>
  iteration === 0 ? firstObjective : objective;

export const treesOf = (iteration: Iteration) => iteration.map(({ tree }) => tree);

export function gainsByFeature(iterations: readonly Iteration[]): Map<number, number> {
  const totals = new Map<number, number>();
  for (const { tree, gains } of iterations.flat()) {
    for (const [split, feature] of tree.features.entries())
      totals.set(feature, (totals.get(feature) ?? 0) + gains[split]);
  }
  return totals;
}

export function describeSampling({ batches, rows }: Sampling): string | undefined {
  if (batches === 0) return undefined;
  return (
    `The rows did not fit in memory, so the trees were grown in ${counted(batches, 'batch', 'batches')}. A batch had a new ` +
    `sample of about ${count(rows)} rows, favouring large gradients. Leaf values and covers come from all rows.`
  );
}
