import { BOOLEAN, INT, matrixField, vectorField } from '../../data/formats/spark-ml/write-data.ts';
import type { SparkStage } from '../../data/formats/spark-ml/write-folder.ts';
import { storeVector } from '../../data/table/stored-vector.ts';
import type { Classifier } from './classifier.ts';

export function toSpark(classifier: Classifier): SparkStage {
  const { family, numClasses, numFeatures, features, coefficients, intercepts, threshold, thresholds } =
    classifier;
  return {
    className: 'classification.LogisticRegressionModel',
    params: { family, ...(family === 'binomial' ? { threshold } : { thresholds }) },
    data: [
      ['numClasses', INT, numClasses],
      ['numFeatures', INT, numFeatures],
      vectorField('interceptVector', storeVector(intercepts.length, intercepts)),
      matrixField('coefficientMatrix', numFeatures, features, coefficients),
      ['isMultinomial', BOOLEAN, family === 'multinomial'],
    ],
  };
}
