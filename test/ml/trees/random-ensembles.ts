// Seeded synthetic ensembles and rows, and a plain walk through a tree that shares no code with the product.

const ARITIES = { 1: 5, 4: 70 };
const NUM_FEATURES = 6;

export function randomEnsemble(random, { trees = 7, splits = 9, margins = 3 } = {}) {
  const below = (count) => Math.floor(count * random());
  function tree() {
    const made = { features: [], tests: [], left: [], right: [], missingLeft: [], covers: [] };
    function grow(budget) {
      if (budget === 0) return ~(made.covers.push(1 + below(20)) - 1);
      const feature = below(NUM_FEATURES);
      const split = made.features.push(feature) - 1;
      const share = random();
      made.tests[split] =
        feature in ARITIES
          ? [...Array(ARITIES[feature]).keys()].filter(() => random() < share)
          : (below(9) - 4) / 2;
      if (!(feature in ARITIES) && random() < 0.5) made.missingLeft.push(split);
      const onLeft = below(budget);
      made.left[split] = grow(onLeft);
      made.right[split] = grow(budget - 1 - onLeft);
      return split;
    }
    grow(below(splits + 1));
    const margin = random() < 0.5 ? below(margins) : undefined;
    const length = made.covers.length * (margin === undefined ? margins : 1);
    return { ...made, margin, weight: random(), leaves: Array.from({ length }, () => random() - 0.5) };
  }
  return {
    numFeatures: NUM_FEATURES,
    arities: ARITIES,
    intercepts: Array.from({ length: margins }, random),
    trees: Array.from({ length: trees }, tree),
  };
}

/** With zeros, NaN, values on a threshold, and values that are no category. */
export function randomRows(random, count) {
  const value = (feature) => {
    const kind = random();
    if (kind < 0.15) return Number.NaN;
    if (kind < 0.3) return 0;
    if (feature in ARITIES && kind < 0.9) return Math.floor((ARITIES[feature] + 1) * random());
    return Math.floor(17 * random() - 8) / 4;
  };
  return Array.from({ length: count }, () => Array.from({ length: NUM_FEATURES }, (_, at) => value(at)));
}

export function sparseRows(rows) {
  const stored = rows.map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  const offsets = [0];
  for (const { length } of stored) offsets.push(offsets.at(-1) + length);
  return {
    type: 'vector',
    size: NUM_FEATURES,
    offsets: Uint32Array.from(offsets),
    indices: Int32Array.from(stored.flat(), ([index]) => index),
    values: Float64Array.from(stored.flat(), ([, value]) => value),
  };
}

/** One margin of a row. A split on a feature that is not `known` takes both sides, by their cover. */
export function plainMargin({ intercepts, trees }, row, margin, known = () => true) {
  const cover = (tree, node) =>
    node < 0 ? tree.covers[~node] : cover(tree, tree.left[node]) + cover(tree, tree.right[node]);
  function isLeft(tree, node) {
    const [test, value, arity] = [tree.tests[node], row[tree.features[node]], ARITIES[tree.features[node]]];
    if (!arity) return Number.isNaN(value) ? tree.missingLeft.includes(node) : value <= test;
    // Spark keeps the smaller side's categories, and sends all else the other way.
    const others = [...Array(arity).keys()].filter((category) => !test.includes(category));
    return test.length <= others.length ? test.includes(value) : !others.includes(value);
  }
  function expectedAt(tree, node) {
    if (node < 0) return tree.leaves[tree.margin === undefined ? ~node * intercepts.length + margin : ~node];
    const sides = [tree.left[node], tree.right[node]];
    if (known(tree.features[node])) return expectedAt(tree, sides[isLeft(tree, node) ? 0 : 1]);
    return (
      sides.reduce((sum, side) => sum + cover(tree, side) * expectedAt(tree, side), 0) / cover(tree, node)
    );
  }
  return trees
    .filter((tree) => (tree.margin ?? margin) === margin)
    .reduce(
      (sum, tree) => sum + tree.weight * expectedAt(tree, tree.features.length ? 0 : -1),
      intercepts[margin],
    );
}
