// Trees as one of Spark's models. Spark works out featureImportances from each node's gain and impurityStats. An
// Ensemble stores neither, but both follow from the leaves and their covers.
import {
  arrayOf,
  type DataTable,
  DOUBLE,
  INT,
  LONG,
  STRING,
  structOf,
} from '../../../data/formats/spark-ml/write-data.ts';
import { metadataLine, type SparkStage } from '../../../data/formats/spark-ml/write-folder.ts';
import { type Ensemble, rootOf, type Tree } from '../../../ml/trees/ensemble.ts';
import { sum } from '../../../sum.ts';
import { NO_CATEGORIES, NO_CHILD, type SparkTrees } from './spark-trees.ts';

const NODE_COLUMNS = {
  id: INT,
  prediction: DOUBLE,
  impurity: DOUBLE,
  impurityStats: arrayOf(DOUBLE),
  rawCount: LONG,
  gain: DOUBLE,
  leftChild: INT,
  rightChild: INT,
  split: structOf({ featureIndex: INT, leftCategoriesOrThreshold: arrayOf(DOUBLE), numCategories: INT }),
};
type NodeRow = Record<keyof typeof NODE_COLUMNS, unknown>;

const LEAF = {
  gain: -1,
  leftChild: NO_CHILD,
  rightChild: NO_CHILD,
  split: { featureIndex: -1, leftCategoriesOrThreshold: [], numCategories: NO_CATEGORIES },
};

/** Spark's models have no intercept and send NaN right, so the ensemble must too. */
export function treesToSpark(ensemble: Ensemble, layout: SparkTrees, params: object = {}): SparkStage {
  const { numFeatures, intercepts, trees } = ensemble;
  if (intercepts.some(Boolean) || trees.some(({ missingLeft }) => missingLeft?.length))
    throw new Error(`A ${layout.className} can't hold these trees`);
  const { className, isEnsemble, hasClassLeaves } = layout;
  const impurity = hasClassLeaves ? 'gini' : 'variance';
  const stage = { className, params: { ...params, impurity } };
  const sizes = { numFeatures, ...(hasClassLeaves && { numClasses: intercepts.length }) };
  const nodesOf = (tree: Tree) => nodeRows(tree, ensemble, hasClassLeaves ? CLASS_NODES : NUMBER_NODES);
  if (!isEnsemble) {
    const columns = Object.entries(NODE_COLUMNS);
    const rows = nodesOf(trees[0]).map((node) => columns.map(([name]) => node[name as keyof NodeRow]));
    return { ...stage, metadata: sizes, tables: { data: { columns, rows } } };
  }

  const member = {
    className: hasClassLeaves
      ? 'classification.DecisionTreeClassificationModel'
      : 'regression.DecisionTreeRegressionModel',
    params: { impurity },
  };
  const treesMetadata: DataTable = {
    columns: Object.entries({ treeID: INT, metadata: STRING, weights: DOUBLE }),
    rows: trees.map(({ weight = 1 }, id) => [id, metadataLine(member, `tree_${id}`, 0), weight]),
  };
  const data: DataTable = {
    columns: Object.entries({ treeID: INT, nodeData: structOf(NODE_COLUMNS) }),
    rows: trees.flatMap((tree, id) => nodesOf(tree).map((node) => [id, node])),
  };
  return { ...stage, metadata: { ...sizes, numTrees: trees.length }, tables: { data, treesMetadata } };
}

/** The training rows of a node. */
interface Group {
  cover: number;
  /** Of the label: one number, or the share of each class. */
  means: number[];
  /** The variance about the means, summed over them. For classes that is Gini's impurity. */
  impurity: number;
  /** Spark's impurityStats, which add up from the leaves. */
  stats: number[];
}

interface NodeKind {
  leaf(values: number[], cover: number): Group;
  prediction(group: Group): number;
}

const NUMBER_NODES: NodeKind = {
  leaf: ([value], cover) => ({
    cover,
    means: [value],
    impurity: 0,
    stats: [cover, cover * value, cover * value * value],
  }),
  prediction: ({ means }) => means[0],
};

const CLASS_NODES: NodeKind = {
  leaf(stats) {
    const cover = sum(stats);
    const means = stats.map((weight) => (cover > 0 ? weight / cover : 0));
    return { cover, means, impurity: sum(means.map((share) => share * (1 - share))), stats };
  },
  prediction: ({ stats }) => stats.indexOf(Math.max(...stats)),
};

/** In Spark's order: a split, all that is left of it, then all that is right. */
function nodeRows(tree: Tree, { arities, intercepts }: Ensemble, kind: NodeKind): NodeRow[] {
  const width = intercepts.length;
  const rows: NodeRow[] = [];
  let nextId = 0;

  function write(id: number, group: Group, links: typeof LEAF | Pick<NodeRow, keyof typeof LEAF>): Group {
    const { impurity, stats, cover } = group;
    const rawCount = Math.min(Math.round(cover), Number.MAX_SAFE_INTEGER);
    rows[id] = { id, prediction: kind.prediction(group), impurity, impurityStats: stats, rawCount, ...links };
    return group;
  }

  function visit(node: number): Group {
    const id = nextId++;
    if (node < 0)
      return write(
        id,
        kind.leaf(tree.leaves.slice(~node * width, (~node + 1) * width), tree.covers[~node]),
        LEAF,
      );
    const left = visit(tree.left[node]);
    const rightChild = nextId;
    const { gain, ...group } = joined(left, visit(tree.right[node]));
    const [featureIndex, test] = [tree.features[node], tree.tests[node]];
    const split = {
      featureIndex,
      leftCategoriesOrThreshold: [test].flat(),
      numCategories: Array.isArray(test) ? arities[featureIndex] : NO_CATEGORIES,
    };
    return write(id, group, { gain, leftChild: id + 1, rightChild, split });
  }

  visit(rootOf(tree));
  return rows;
}

/** A split gains the variance between its sides. */
function joined(left: Group, right: Group): Group & { gain: number } {
  const cover = left.cover + right.cover;
  const share = cover > 0 ? left.cover / cover : 0.5;
  const mixed = (ofLeft: number, ofRight: number) => share * ofLeft + (1 - share) * ofRight;
  const gain = share * (1 - share) * sum(left.means.map((mean, k) => (mean - right.means[k]) ** 2));
  return {
    cover,
    gain,
    means: left.means.map((mean, k) => mixed(mean, right.means[k])),
    impurity: mixed(left.impurity, right.impurity) + gain,
    stats: left.stats.map((value, k) => value + right.stats[k]),
  };
}
