/** A leaf, as a search for its split sees it. */
export interface Node {
  histogram: Float64Array;
  gradient: number;
  curvature: number;
  /** The mean curvature of its rows. */
  perRow: number;
  /** The curvature that each side must have. Above 0. */
  least: number;
  /** Picks the splits that are tried, or is 0 for all. */
  salt: number;
}

export interface Split {
  column: number;
  /** The last bin that goes left or, of categories, all that do. */
  bins: number | number[];
  missingLeft: boolean;
  /** Of the left side. */
  gradient: number;
  curvature: number;
  /** A further penalty on both sides' values. */
  extraL2: number;
  /** The sum of both sides' `leafScore`, and how much that is above the leaf's own. */
  score: number;
  gain: number;
}
