// Spark sends NaN right at every split on a number. A split that sends it left is turned round: it tests the negated
// feature, from a copy of the vector that follows the features, and its sides change places.
import { vectorField } from '../../../data/formats/spark-ml/write-data.ts';
import { storeVector } from '../../../data/table/stored-vector.ts';
import type { Ensemble, Tree } from '../../../ml/trees/ensemble.ts';
import type { SparkInputs } from '../../learner.ts';

/** Adds the stages that it needs, and gives the column that the new ensemble reads. */
export function withMissingRight(
  ensemble: Ensemble,
  inputs: SparkInputs,
): { ensemble: Ensemble; column: string } {
  const { numFeatures, trees } = ensemble;
  if (!trees.some(({ missingLeft }) => missingLeft?.length)) return { ensemble, column: inputs.features };
  const [negated, column] = [inputs.helper('negated'), inputs.helper('with_negated')];
  // Unlike an ElementwiseProduct, a scaler can be imported again.
  inputs.add({
    className: 'feature.StandardScalerModel',
    params: { inputCol: inputs.features, outputCol: negated, withMean: false, withStd: true },
    data: [
      vectorField('std', storeVector(numFeatures, [], { fill: -1 })),
      vectorField('mean', storeVector(numFeatures, [])),
    ],
  });
  inputs.add({
    className: 'feature.VectorAssembler',
    params: { inputCols: [inputs.features, negated], outputCol: column },
  });
  const turned = trees.map((tree) => turnedRound(tree, numFeatures));
  return { ensemble: { ...ensemble, numFeatures: 2 * numFeatures, trees: turned }, column };
}

function turnedRound({ missingLeft = [], ...tree }: Tree, numFeatures: number): Tree {
  const [features, tests, left, right] = [
    [...tree.features],
    [...tree.tests],
    [...tree.left],
    [...tree.right],
  ];
  for (const split of missingLeft) {
    const threshold = tests[split];
    if (typeof threshold !== 'number') continue;
    features[split] += numFeatures;
    // x > t where -x < -t, and Spark's test is ≤.
    tests[split] = doubleBelow(-threshold);
    [left[split], right[split]] = [right[split], left[split]];
  }
  return { ...tree, features, tests, left, right };
}

function doubleBelow(value: number): number {
  if (value === 0) return -Number.MIN_VALUE;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += value > 0 ? -1n : 1n;
  return double[0];
}
