// A tree while it grows, as plain data, and what is kept of it.
import { mix } from '../../../data/prepare/draw.ts';
import { sum } from '../../../sum.ts';
import type { Tree } from '../ensemble.ts';
import { type ColumnSums, type Split, SplitSearch } from './best-split.ts';
import type { Sums } from './impurity.ts';
import { checkLeaves } from './model-size.ts';
import type { Rules } from './rules.ts';
import { drawSubset } from './sampling.ts';

export interface Node {
  sums: Sums;
  depth: number;
  /** Draws its features. */
  salt: number;
  /** It may yet be split. */
  isOpen: boolean;
  split?: Split & { left: Node; right: Node };
}

export interface GrownTree {
  tree: Tree;
  /** For each split, the impurity that it took away times its rows' weight. */
  gains: number[];
  /** The weighted mean over its leaves. */
  impurity: number;
}

export const rootNode = (salt: number): Node => ({ sums: [], depth: 0, salt, isOpen: true });

export class NodeSplitter {
  private readonly search: SplitSearch;
  private splits = 0;

  constructor(private readonly rules: Rules) {
    this.search = new SplitSearch(rules.bins, rules);
  }

  /** In the order of their features, which decides ties. */
  columnsOf({ salt }: Node): readonly number[] {
    const { columns, subsetSize, bins } = this.rules;
    return drawSubset(columns, subsetSize, bins.numFeatures, salt);
  }

  /** Closes the node, and gives it children if a split gains anything. */
  split(node: Node, columns: readonly number[], sumsOf: ColumnSums): void {
    const { impurity, maxDepth } = this.rules;
    node.isOpen = false;
    const choice = node.depth < maxDepth && this.search.find(node.sums, columns, sumsOf);
    if (!choice) return;
    checkLeaves(++this.splits, this.rules.classes);
    const depth = node.depth + 1;
    const [left, right] = [choice.left, choice.right].map((sums, side) => {
      const isPure = Math.abs(impurity.of(sums)) < Number.EPSILON;
      return { sums, depth, salt: mix(mix(node.salt) + side + 1), isOpen: depth < maxDepth && !isPure };
    });
    node.split = { ...choice.split, left, right };
  }
}

/** As in Spark, two leaves that predict the same become one, though their classes' shares may differ. */
function prune(node: Node, rules: Rules): void {
  if (!node.split) return;
  const { left, right } = node.split;
  prune(left, rules);
  prune(right, rules);
  const { prediction } = rules.impurity;
  if (!left.split && !right.split && prediction(left.sums) === prediction(right.sums)) node.split = undefined;
}

/** `squares` are the root's. */
export function finishTree(root: Node, squares: number, rules: Rules): GrownTree {
  const { bins, impurity } = rules;
  if (rules.pruneTree) prune(root, rules);
  const tree: Tree = { features: [], tests: [], left: [], right: [], leaves: [], covers: [] };
  const gains: number[] = [];

  function add({ sums, split }: Node): number {
    // Subtraction may leave rows that all weigh 0 a trace below that.
    const weight = Math.max(0, impurity.weightOf(sums));
    if (!split) {
      tree.leaves.push(...rules.leafOf(sums));
      return ~(tree.covers.push(weight) - 1);
    }
    const { column, test, gain } = split;
    const at = tree.features.push(bins.features[column]) - 1;
    const bound = (bin: number) => bins.bounds[bins.starts[column] + bin];
    tree.tests.push(Array.isArray(test) ? test.map(bound).sort((a, b) => a - b) : bound(test));
    gains.push(gain * weight);
    tree.left.push(0);
    tree.right.push(0);
    tree.left[at] = add(split.left);
    tree.right[at] = add(split.right);
    return at;
  }
  add(root);
  const taken = sum(gains) / (impurity.weightOf(root.sums) || 1);
  return { tree, gains, impurity: Math.max(0, rootImpurity(root.sums, squares, rules) - taken) };
}

function rootImpurity(sums: Sums, squares: number, { classes, impurity }: Rules): number {
  if (classes > 0) return impurity.of(sums);
  return sums[0] > 0 ? squares / sums[0] - impurity.prediction(sums) ** 2 : 0;
}
