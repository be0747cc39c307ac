import { UserError } from '../../../errors.ts';
import { count } from '../../../words.ts';

/** About 70 MB as they are stored. */
const MOST_NUMBERS = 6_000_000;
/** Besides its values: its cover, and a split's feature, test and two children. */
const NUMBERS_PER_LEAF = 5;

/** Refuses trees that an instance could not hold. */
export function checkLeaves(leaves: number, classes: number, share = 1): void {
  const most = Math.floor((share * MOST_NUMBERS) / (NUMBERS_PER_LEAF + Math.max(1, classes)));
  if (leaves <= most) return;
  throw new UserError(
    'too-large',
    `The trees have grown over ${count(most)} leaves, which is more than can be held. Lower maxDepth, raise minInstancesPerNode, or ask for fewer trees.`,
  );
}
