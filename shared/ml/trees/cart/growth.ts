// An ensemble while its trees are added one by one.
import { sum } from '../../../sum.ts';
import type { Tree } from '../ensemble.ts';
import { checkLeaves } from './model-size.ts';
import type { GrownTree } from './nodes.ts';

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
  checkLeaves(sum(trees.map(({ covers }) => covers.length)), tree.leaves.length / tree.covers.length);
  return { ...growth, trees, gains: [...growth.gains, gains], losses: [...growth.losses, loss] };
}
