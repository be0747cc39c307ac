import { expect, test } from 'vitest';
import { impartialMargins } from '../../../shared/learners/blend/stopping.ts';

const STEP = { features: [], tests: [], left: [], right: [], margin: 0, leaves: [1], covers: [1] };
const ONE_ROW = {
  type: 'vector',
  size: 1,
  offsets: Uint32Array.of(0, 0),
  indices: new Int32Array(),
  values: new Float64Array(),
};

/** Each iteration adds 1 to the margin, and three more were tried after the best. */
const foldOf = (best) => ({
  heldOut: Float64Array.of(best),
  trees: Array(best).fill(STEP),
  stopping: { best, treeCounts: [...Array(best + 4).keys()], laterTrees: Array(3).fill(STEP) },
});

test.for([
  [
    [4, 6, 8],
    [7, 6, 5],
  ],
  [
    [0, 10, 10],
    [3, 5, 5],
  ],
  [[4], [4]],
])(
  'folds that stop at %j are scored where the others did, as far as they were grown',
  ([bests, expected]) => {
    const folds = bests.map(foldOf);
    expect(folds.map((_, fold) => impartialMargins(folds, fold, ONE_ROW, { numFeatures: 1 })[0])).toEqual(
      expected,
    );
  },
);
