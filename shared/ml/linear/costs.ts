// What the solvers' work costs, in multiplications. It follows from counts alone, so no choice depends on the shards.

import type { Space } from './space.ts';

export interface Sizes {
  rows: number;
  entries: number;
  space: Space;
}

/** A row's values and the intercept's 1, for each margin. */
const perRow = ({ rows, entries, space }: Sizes) => (entries / rows + 1) * space.margins;

/** Of a gradient, or of a product with the Hessian. */
export const passCost = (sizes: Sizes) => 2 * sizes.rows * perRow(sizes);

/** Of the outer products of rows that hold so many values each. */
export const outerProductsCost = (rows: number, values: number) => (rows * values ** 2) / 2;

export const hessianCost = (sizes: Sizes) => outerProductsCost(sizes.rows, perRow(sizes));

export const choleskyCost = (size: number) => size ** 3 / 6;
