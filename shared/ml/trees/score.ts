import type { FeatureRows } from '../examples.ts';
import { type Ensemble, goesLeft, rootOf } from './ensemble.ts';

/** Gives the margins of each row, row-major. */
export function ensembleScorer({ numFeatures, arities, intercepts, trees }: Ensemble) {
  const width = intercepts.length;
  const dense = new Float64Array(numFeatures);
  return ({ offsets, indices, values }: FeatureRows): Float64Array => {
    const margins = new Float64Array((offsets.length - 1) * width);
    for (let row = 0; row < offsets.length - 1; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) dense[indices[at]] = values[at];
      margins.set(intercepts, row * width);
      for (const tree of trees) {
        const { features, left, right, margin, leaves, weight = 1 } = tree;
        let node = rootOf(tree);
        while (node >= 0) node = (goesLeft(tree, node, dense[features[node]], arities) ? left : right)[node];
        if (margin !== undefined) margins[row * width + margin] += weight * leaves[~node];
        else for (let k = 0; k < width; k++) margins[row * width + k] += weight * leaves[~node * width + k];
      }
      for (let at = offsets[row]; at < offsets[row + 1]; at++) dense[indices[at]] = 0;
    }
    return margins;
  };
}
