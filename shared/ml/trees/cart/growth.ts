// An ensemble while its trees are added one by one.
import { UserError } from '../../../errors.ts';
import { count } from '../../../words.ts';
import type { Tree } from '../ensemble.ts';
import type { GrownTree } from './nodes.ts';

/** With more, a model no longer fits in the memory of an instance that stores or loads it. */
const MOST_NUMBERS = 2 ** 23;
/** A feature, a test and two children, and the cover of a leaf. */
const NUMBERS_PER_SPLIT = 5;

/** Plain data, to be checkpointed. */
export interface Growth {
  trees: Tree[];
  /** By tree and split. */
  gains: number[][];
  /** Of a forest, each tree's impurity. Of boosting, the mean loss at the start and after each tree. */
  losses: number[];
  /** Of boosting: each row's. */
  margins?: Float64Array;
}

export const NOTHING_GROWN: Growth = { trees: [], gains: [], losses: [] };

/** Adds the next tree. */
export type Grow = (growth: Growth) => Growth;

export function withTree(growth: Growth, { tree, gains }: GrownTree, loss: number): Growth {
  const trees = [...growth.trees, tree];
  checkSize(trees.reduce((total, { features, leaves }) => total + sizeOf(features.length, leaves.length), 0));
  return { ...growth, trees, gains: [...growth.gains, gains], losses: [...growth.losses, loss] };
}

export const sizeOf = (splits: number, leafValues: number) => NUMBERS_PER_SPLIT * splits + leafValues;

export function checkSize(numbers: number): void {
  if (numbers <= MOST_NUMBERS) return;
  throw new UserError(
    'too-large',
    `The trees would hold over ${count(MOST_NUMBERS)} numbers, which is too many to store and serve. Lower maxDepth, raise minInstancesPerNode, or ask for fewer trees.`,
  );
}
