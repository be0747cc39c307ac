// Path-dependent TreeSHAP: exact Shapley values, where a feature that is left out sends a row down both sides of its
// splits in proportion to their cover.
//
// Let each feature be known with probability t. A leaf is then reached with a product that has, for each feature on
// its path, the factor `share + (known - share) * t`, and a Shapley value is the integral over t of the derivative by
// its feature's factor. That is a polynomial, so quadrature is exact, and one walk over a tree serves all features.

import type { FeatureRows } from '../examples.ts';
import { gaussLegendre, type Quadrature } from '../gauss-legendre.ts';
import { type Ensemble, goesLeft, rootOf, type Tree } from './ensemble.ts';

export interface ShapValues {
  /** The mean margin of the training rows. */
  expected: number;
  /** By feature. With `expected` they add up to the margin. */
  values: Map<number, number>;
}

interface Outline {
  tree: Tree;
  /** Each split's feature, numbered among those that the ensemble uses. */
  slots: number[];
  /** The share of each split's cover that goes left. */
  leftShares: number[];
  depth: number;
  quadrature: Quadrature;
}

export function ensembleShap(ensemble: Ensemble) {
  const { intercepts, trees } = ensemble;
  const features = [...new Set(trees.flatMap((tree) => tree.features))];
  const slotOf = new Map(features.map((feature, slot) => [feature, slot]));
  const outlines = trees.map((tree) => outlineOf(tree, slotOf));

  return ({ offsets, indices, values }: FeatureRows, row: number, margin: number): ShapValues => {
    const walk = new Walk(ensemble, outlines, features.length, margin);
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const slot = slotOf.get(indices[at]);
      if (slot !== undefined) walk.row[slot] = values[at];
    }
    let expected = intercepts[margin];
    for (const outline of outlines)
      if ((outline.tree.margin ?? margin) === margin) expected += walk.add(outline);
    return { expected, values: new Map(features.map((feature, slot) => [feature, walk.values[slot]])) };
  };
}

function outlineOf(tree: Tree, slotOf: Map<number, number>): Outline {
  const { features, left, right } = tree;
  const [covers, depths, leftShares]: number[][] = [0, 0, 0].map((value) => features.map(() => value));
  const coverOf = (node: number) => (node < 0 ? tree.covers[~node] : covers[node]);
  const depthOf = (node: number) => (node < 0 ? 0 : depths[node]);
  for (let split = features.length - 1; split >= 0; split--) {
    covers[split] = coverOf(left[split]) + coverOf(right[split]);
    depths[split] = 1 + Math.max(depthOf(left[split]), depthOf(right[split]));
    leftShares[split] = covers[split] > 0 ? coverOf(left[split]) / covers[split] : 0.5;
  }
  const depth = depthOf(rootOf(tree));
  const factors = Math.min(depth, new Set(features).size);
  const slots = features.map((feature) => slotOf.get(feature) ?? 0);
  return { tree, slots, leftShares, depth, quadrature: gaussLegendre(Math.ceil(factors / 2)) };
}

/** One row's way through all sides of the trees. Its arrays go by slot, but for the last two. */
class Walk {
  readonly row: Float64Array;
  readonly values: Float64Array;
  /** Of the splits on each feature along the path: the share of the cover that passes them, and 1 if the row does. */
  private readonly shares: Float64Array;
  private readonly known: Float64Array;
  /** For each level of the path, at each point: the product down to it, and the sum over the leaves below it. */
  private readonly products: Float64Array;
  private readonly sums: Float64Array;

  constructor(
    private readonly ensemble: Ensemble,
    outlines: readonly Outline[],
    slots: number,
    private readonly margin: number,
  ) {
    const sizeOf = ({ depth, quadrature }: Outline) => (depth + 1) * quadrature.points.length;
    const size = outlines.reduce((most, outline) => Math.max(most, sizeOf(outline)), 0);
    [this.row, this.values, this.shares, this.known] = [0, 0, 1, 1].map((value) =>
      new Float64Array(slots).fill(value),
    );
    [this.products, this.sums] = [new Float64Array(size), new Float64Array(size)];
  }

  /** Gives the tree's mean value. */
  add(outline: Outline): number {
    this.products.fill(1, 0, outline.quadrature.points.length);
    return this.visit(outline, rootOf(outline.tree), 0);
  }

  /** `level` is a place in `products` and `sums`. */
  private visit(outline: Outline, node: number, level: number): number {
    const { tree, quadrature } = outline;
    const end = level + quadrature.points.length;
    if (node < 0) {
      const place = tree.margin === undefined ? ~node * this.ensemble.intercepts.length + this.margin : ~node;
      const value = (tree.weight ?? 1) * tree.leaves[place];
      for (let at = level; at < end; at++) this.sums[at] = this.products[at] * value;
      return value;
    }
    for (let at = level; at < end; at++) this.sums[at] = 0;
    const slot = outline.slots[node];
    const share = outline.leftShares[node];
    const isLeft = goesLeft(tree, node, this.row[slot], this.ensemble.arities);
    return (
      share * this.descend(outline, tree.left[node], level, slot, share, isLeft) +
      (1 - share) * this.descend(outline, tree.right[node], level, slot, 1 - share, !isLeft)
    );
  }

  /** The feature's new factor replaces its old one, for the leaves below this child. */
  private descend(
    outline: Outline,
    child: number,
    level: number,
    slot: number,
    part: number,
    isTaken: boolean,
  ) {
    const { products, sums } = this;
    const { points, weights } = outline.quadrature;
    const oldShare = this.shares[slot];
    const oldKnown = this.known[slot];
    const share = oldShare * part;
    const known = isTaken ? oldKnown : 0;
    if (share === 0 && known === 0) return 0;
    const slope = known - share;
    const oldSlope = oldKnown - oldShare;
    const below = level + points.length;
    for (let q = 0; q < points.length; q++)
      products[below + q] =
        (products[level + q] * (share + slope * points[q])) / (oldShare + oldSlope * points[q]);
    this.shares[slot] = share;
    this.known[slot] = known;
    const mean = this.visit(outline, child, below);
    this.shares[slot] = oldShare;
    this.known[slot] = oldKnown;
    for (let q = 0; q < points.length; q++) {
      const change = slope / (share + slope * points[q]) - oldSlope / (oldShare + oldSlope * points[q]);
      this.values[slot] += weights[q] * sums[below + q] * change;
      sums[level + q] += sums[below + q];
    }
    return mean;
  }
}
