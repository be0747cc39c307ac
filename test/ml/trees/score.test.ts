import { expect, test } from 'vitest';
import { isWholeEnsemble } from '../../../shared/ml/trees/ensemble.ts';
import { ensembleScorer } from '../../../shared/ml/trees/score.ts';
import { seededRandom } from '../../support/synthetic.ts';
import { plainMargin, randomEnsemble, randomRows, sparseRows } from './random-ensembles.ts';

test.each([0, 1, 5, 16, 37])('%i trees give the margins of a plain walk, to the last bit', (trees) => {
  const random = seededRandom(trees + 1);
  const margins = 1 + (trees % 3);
  const ensemble = randomEnsemble(random, { trees, margins });
  const rows = randomRows(random, 300);
  const score = ensembleScorer(ensemble);
  const expected = rows.flatMap((row) => ensemble.intercepts.map((_, k) => plainMargin(ensemble, row, k)));
  expect(isWholeEnsemble(ensemble, margins)).toBe(true);
  expect([...score(sparseRows(rows))]).toEqual(expected);
  ensembleScorer(randomEnsemble(random))(sparseRows(rows));
  expect(rows.flatMap((row) => [...score(sparseRows([row]))])).toEqual(expected);
});

const STUMPS = { features: [0, 1], tests: [0.5, [0, 2]], left: [1, -1], right: [-3, -2] };
const ensembleWith = (change) => ({
  numFeatures: 2,
  arities: { 1: 3 },
  intercepts: [0],
  trees: [{ ...STUMPS, leaves: [1, 2, 3], covers: [1, 1, 1], ...change }],
});

test.each([
  ['a cycle', { left: [1, 0] }],
  ['a leaf with two parents', { right: [-2, -2] }],
  ['a leaf that is not there', { right: [-4, -2] }],
  ['a feature that is not there', { features: [2, 1] }],
  ['a set on a number', { tests: [[0], [0]] }],
  ['a category that is not there', { tests: [0.5, [3]] }],
  ['a threshold that JSON lost', { tests: [null, [0]] }],
  ['too few leaves', { leaves: [1, 2] }],
  ['a margin that is not there', { margin: 1 }],
  ['no covers', { covers: undefined }],
  ['no splits', { features: undefined }],
])('a stored tree with %s is not whole', (_, change) => {
  expect([isWholeEnsemble(ensembleWith({}), 1), isWholeEnsemble(ensembleWith(change), 1)]).toEqual([
    true,
    false,
  ]);
});
