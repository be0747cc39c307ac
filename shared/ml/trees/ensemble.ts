// Trees as a model stores them, whichever learner or import made them. All of it is strict JSON.

/** For each categorical feature, how many categories it has. */
export type Arities = Record<number, number>;

/** Splits are numbered from the root, each after its parent. A tree without splits is one leaf. */
export interface Tree {
  /** Of each split. */
  features: number[];
  /** A value goes left where it is at most the threshold, or one of the categories, which ascend. */
  tests: (number | number[])[];
  /** A split's number, or `~leaf`. */
  left: number[];
  right: number[];
  /** The splits on numbers at which NaN goes left, ascending. Elsewhere it goes right. */
  missingLeft?: number[];
  /** The margin that it adds to, with one value a leaf. Without it, a leaf has a value for each margin. */
  margin?: number;
  leaves: number[];
  /** For each leaf, the weight of the training rows that reached it. */
  covers: number[];
  /** Multiplies its leaves. By default 1. */
  weight?: number;
}

/** Each of a row's margins is its intercept plus what the trees add to it. */
export interface Ensemble {
  numFeatures: number;
  /** At least of the features that are split as categories. */
  arities: Arities;
  intercepts: number[];
  trees: Tree[];
}

export const rootOf = (tree: Tree) => (tree.features.length > 0 ? 0 : ~0);

/** As in Spark, what is none of a feature's categories goes with the larger set, and on a tie to the right. */
export const othersGoLeft = (categories: readonly number[], arity: number) => categories.length > arity >> 1;

/** The reference for every quicker way through a tree. */
export function goesLeft(tree: Tree, split: number, value: number, arities: Arities): boolean {
  const test = tree.tests[split];
  if (typeof test === 'number')
    return Number.isNaN(value) ? (tree.missingLeft?.includes(split) ?? false) : value <= test;
  const arity = arities[tree.features[split]];
  const isCategory = Number.isInteger(value) && value >= 0 && value < arity;
  return isCategory ? test.includes(value) : othersGoLeft(test, arity);
}

export function isWholeEnsemble(ensemble: Partial<Ensemble>, margins: number): boolean {
  const { numFeatures = -1, arities, intercepts, trees } = ensemble;
  return (
    isIndex(numFeatures, Infinity) &&
    typeof arities === 'object' &&
    arities !== null &&
    holds(intercepts, margins, Number.isFinite) &&
    Array.isArray(trees) &&
    trees.every((tree) => tree && hasWholeSplits(tree, numFeatures, arities) && hasWholeLeaves(tree, margins))
  );
}

function hasWholeSplits(tree: Tree, numFeatures: number, arities: Arities): boolean {
  const { features, tests, left, right, missingLeft = [] } = tree;
  const splits = features?.length;
  const isTest = (test: number | number[], split: number) =>
    Array.isArray(test)
      ? isIndex(arities[features[split]], Infinity) &&
        test.every((category) => isIndex(category, arities[features[split]]))
      : Number.isFinite(test);
  const isChild = (child: number, split: number) =>
    Number.isInteger(child) && (child < 0 ? ~child <= splits : child > split && child < splits);
  return (
    holds(features, splits, (feature) => isIndex(feature, numFeatures)) &&
    holds(tests, splits, isTest) &&
    holds(left, splits, isChild) &&
    holds(right, splits, isChild) &&
    new Set([...left, ...right]).size === 2 * splits &&
    holds(missingLeft, missingLeft?.length, (split) => isIndex(split, splits))
  );
}

function hasWholeLeaves({ features, margin, leaves, covers, weight = 1 }: Tree, margins: number): boolean {
  const count = features.length + 1;
  return (
    (margin === undefined || isIndex(margin, margins)) &&
    holds(leaves, margin === undefined ? count * margins : count, Number.isFinite) &&
    holds(covers, count, (cover) => Number.isFinite(cover) && cover >= 0) &&
    Number.isFinite(weight)
  );
}

const isIndex = (value: number, length: number) => Number.isInteger(value) && value >= 0 && value < length;

function holds<Item>(
  items: Item[] | undefined,
  length: number,
  isSound: (item: Item, at: number) => boolean,
) {
  return Array.isArray(items) && items.length === length && items.every(isSound);
}
