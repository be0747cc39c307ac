// An Ensemble as the TreeEnsemble operator, the only one for trees that gives doubles.
import { type Graph, integers, type Tensor } from '../../../data/formats/onnx/graph.ts';
import { type Arities, type Ensemble, othersGoLeft, type Tree } from '../../../ml/trees/ensemble.ts';
import { IDLE_TREE } from './idle-tree.ts';

const MODE = { atMost: 0, below: 1, member: 6 };

/** The margins, with the shape [rows, margins]. */
export function ensembleToOnnx(graph: Graph, ensemble: Ensemble, vector: Tensor): Tensor {
  const { features, arities, intercepts, trees } = withWholeCategories(graph, ensemble, vector);
  const width = intercepts.length;
  const weighted = (trees.length > 0 ? trees : [IDLE_TREE]).map(({ weight = 1, ...tree }) =>
    withSplit({ ...tree, leaves: tree.leaves.map((value) => weight * value) }),
  );
  const withNumbers = weighted.filter(({ margin }) => margin !== undefined);
  const withVectors = weighted.filter(({ margin }) => margin === undefined);
  const sums: Tensor[] = [];
  if (withVectors.length > 0) sums.push(sumOfVectors(graph, features, withVectors, arities, width));
  if (withNumbers.length > 0)
    sums.push(graph.op('TreeEnsemble', [features], attributesOf(withNumbers, arities, width)));
  return sums.reduce(
    (total, part) => graph.op('Add', [total, part]),
    graph.constant(Float64Array.from(intercepts)),
  );
}

/**
 * ONNX Runtime drops a value's fraction when it looks for it in a large set. So splits on categories read further
 * features, which are -1 where the value can't be a category.
 */
function withWholeCategories(
  graph: Graph,
  ensemble: Ensemble,
  vector: Tensor,
): Ensemble & { features: Tensor } {
  const categorical = Object.keys(ensemble.arities).map(Number);
  if (categorical.length === 0) return { ...ensemble, features: vector };
  const counts = Object.values(ensemble.arities);
  const values = graph.op('Gather', [vector, graph.constant(integers(categorical))], { axis: 1 });
  const bounded = graph.op('Min', [graph.op('Abs', [values]), graph.constant(Float64Array.from(counts))]);
  const whole = graph.op('Where', [graph.op('Equal', [graph.op('Floor', [bounded]), values]), values, -1]);
  const copyOf = Object.fromEntries(categorical.map((feature, at) => [feature, ensemble.numFeatures + at]));
  return {
    ...ensemble,
    features: graph.op('Concat', [vector, whole], { axis: 1 }),
    arities: Object.fromEntries(categorical.map((feature, at) => [copyOf[feature], counts[at]])),
    trees: ensemble.trees.map((tree) => ({
      ...tree,
      features: tree.features.map((feature, split) =>
        Array.isArray(tree.tests[split]) ? copyOf[feature] : feature,
      ),
    })),
  };
}

/** ONNX Runtime takes the wrong value for a tree that is only a leaf, so that becomes two alike. */
function withSplit(tree: Tree): Tree {
  if (tree.features.length > 0) return tree;
  const leaves = [...tree.leaves, ...tree.leaves];
  return { ...tree, features: [0], tests: [0], left: [~0], right: [~1], leaves, covers: [0, 0] };
}

/** The operator's leaves hold one number. So each tree gives its leaf's row in a table of them all. */
function sumOfVectors(
  graph: Graph,
  features: Tensor,
  trees: Tree[],
  arities: Arities,
  width: number,
): Tensor {
  let leaves = 0;
  const numbered = trees.map((tree, margin) => ({
    ...tree,
    margin,
    leaves: tree.covers.map(() => leaves++),
  }));
  const reached = graph.op('TreeEnsemble', [features], attributesOf(numbered, arities, trees.length));
  const table = graph.constant(Float64Array.from(trees.flatMap((tree) => tree.leaves)), [leaves, width]);
  const vectors = graph.op('Gather', [table, graph.cast(reached, 'int64')]);
  return graph.op('ReduceSum', [vectors, graph.constant(integers([1]))], { keepdims: 0 });
}

/** A row goes to `yes` where the test holds. Both sides are a node's number, or `~leaf`. */
interface Branch {
  feature: number;
  mode: number;
  threshold: number;
  members?: number[];
  takesNaN: boolean;
  yes: number;
  no: number;
}

function attributesOf(trees: readonly Tree[], arities: Arities, targets: number) {
  const branches: Branch[] = [];
  const roots: number[] = [];
  let leaves = 0;
  for (const tree of trees) {
    const root = branches.length;
    const renumbered = (child: number) => (child < 0 ? ~(leaves + ~child) : root + child);
    for (const split of tree.features.keys()) {
      const branch = branchOf(tree, split, arities);
      branches.push({ ...branch, yes: renumbered(branch.yes), no: renumbered(branch.no) });
    }
    roots.push(root);
    leaves += tree.leaves.length;
  }
  const each = (read: (branch: Branch) => number | boolean) =>
    Int32Array.from(branches, (branch) => Number(read(branch)));
  const memberships = branches.flatMap(({ members }) => (members ? [...members, Number.NaN] : []));
  return {
    n_targets: targets,
    tree_roots: Int32Array.from(roots),
    nodes_featureids: each(({ feature }) => feature),
    nodes_modes: Uint8Array.from(branches, ({ mode }) => mode),
    nodes_splits: Float64Array.from(branches, ({ threshold }) => threshold),
    ...(memberships.length > 0 && { membership_values: Float64Array.from(memberships) }),
    nodes_missing_value_tracks_true: each(({ takesNaN }) => takesNaN),
    nodes_truenodeids: each(({ yes }) => (yes < 0 ? ~yes : yes)),
    nodes_trueleafs: each(({ yes }) => yes < 0),
    nodes_falsenodeids: each(({ no }) => (no < 0 ? ~no : no)),
    nodes_falseleafs: each(({ no }) => no < 0),
    leaf_targetids: Int32Array.from(trees.flatMap(({ margin = 0, leaves }) => leaves.map(() => margin))),
    leaf_weights: Float64Array.from(trees.flatMap(({ leaves }) => leaves)),
  };
}

function branchOf(tree: Tree, split: number, arities: Arities): Branch {
  const [feature, test] = [tree.features[split], tree.tests[split]];
  const [left, right] = [tree.left[split], tree.right[split]];
  if (typeof test === 'number') {
    const takesNaN = tree.missingLeft?.includes(split) ?? false;
    return { feature, mode: MODE.atMost, threshold: test, takesNaN, yes: left, no: right };
  }
  // The members are those of the side to which no other value goes.
  const isSwapped = othersGoLeft(test, arities[feature]);
  const members = isSwapped ? complement(test, arities[feature]) : test;
  const sides = { feature, takesNaN: false, yes: isSwapped ? right : left, no: isSwapped ? left : right };
  return members.length > 0
    ? { ...sides, mode: MODE.member, threshold: 0, members }
    : { ...sides, mode: MODE.below, threshold: -Infinity };
}

function complement(categories: readonly number[], arity: number): number[] {
  const listed = new Set(categories);
  return [...Array(arity).keys()].filter((category) => !listed.has(category));
}
