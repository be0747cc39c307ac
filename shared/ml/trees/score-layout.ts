// An ensemble in flat arrays, as kernels/score-trees.ts reads it.

import { type Ensemble, othersGoLeft } from './ensemble.ts';

const [LEFT, RIGHT] = [0, 1];
const SPLIT_INTS = 6;

export interface ScoreLayout {
  /** Each feature's place in a dense row of those that are split on. The others share the last. */
  slots: Int32Array;
  rowWidth: number;
  /** For each tree: its root, the first margin that it adds to, and how many. */
  trees: Int32Array;
  /**
   * For each split: its threshold as a double, NaN for categories; its children, each a split or `~place` in `leaves`;
   * its slot; and the side that NaN takes, or the place of its set.
   */
  splits: Int32Array;
  /** For each set: the arity, the side of what is no category, how many words of bits follow, those, and a 0. */
  sets: Int32Array;
  /** With their trees' weights. */
  leaves: Float64Array;
}

export function scoreLayout({ numFeatures, arities, intercepts, trees }: Ensemble): ScoreLayout {
  const splits = new Int32Array(SPLIT_INTS * trees.reduce((sum, tree) => sum + tree.features.length, 0));
  const thresholds = new Float64Array(splits.buffer);
  const leaves = new Float64Array(trees.reduce((sum, tree) => sum + tree.leaves.length, 0));
  const slotOf = new Map<number, number>();
  const [heads, sets]: number[][] = [[], []];

  let [root, firstLeaf] = [0, 0];
  for (const tree of trees) {
    const { features, tests, left, right, margin, missingLeft = [], weight = 1 } = tree;
    const width = margin === undefined ? intercepts.length : 1;
    const nodeOf = (child: number) => (child < 0 ? ~(firstLeaf + width * ~child) : root + child);
    const sideOfMissing = (split: number) => (missingLeft.includes(split) ? LEFT : RIGHT);
    heads.push(nodeOf(features.length > 0 ? 0 : ~0), margin ?? 0, width);
    for (let split = 0, at = SPLIT_INTS * root; split < features.length; split++, at += SPLIT_INTS) {
      const feature = features[split];
      const test = tests[split];
      const slot = slotOf.get(feature) ?? slotOf.size;
      slotOf.set(feature, slot);
      thresholds[at / 2] = typeof test === 'number' ? test : Number.NaN;
      splits[at + 2] = nodeOf(left[split]);
      splits[at + 3] = nodeOf(right[split]);
      splits[at + 4] = slot;
      splits[at + 5] = typeof test === 'number' ? sideOfMissing(split) : addSet(sets, test, arities[feature]);
    }
    for (let at = 0; at < tree.leaves.length; at++) leaves[firstLeaf + at] = weight * tree.leaves[at];
    root += features.length;
    firstLeaf += tree.leaves.length;
  }

  const slots = new Int32Array(numFeatures).fill(slotOf.size);
  for (const [feature, slot] of slotOf) slots[feature] = slot;
  const rowWidth = slotOf.size + 1;
  return { slots, rowWidth, trees: Int32Array.from(heads), splits, sets: Int32Array.from(sets), leaves };
}

function addSet(sets: number[], categories: readonly number[], arity: number): number {
  const start = sets.length;
  const words = (categories.reduce((last, category) => Math.max(last, category), 0) >> 5) + 1;
  const bits = sets.push(arity, othersGoLeft(categories, arity) ? LEFT : RIGHT, words);
  for (let word = 0; word <= words; word++) sets.push(0);
  for (const category of categories) sets[bits + (category >> 5)] |= 1 << (category & 31);
  return start;
}
