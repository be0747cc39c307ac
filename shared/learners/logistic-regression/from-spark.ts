import * as z from 'zod';
import { count, matrix, readData, vector } from '../../data/formats/spark-ml/read-data.ts';
import { checkShape } from '../../data/formats/spark-ml/read-folder.ts';
import { damagedFolder, type SavedStage } from '../../data/formats/spark-ml/saved-stage.ts';
import { denseVector } from '../../data/table/stored-vector.ts';
import type { Classifier } from './classifier.ts';

const paramsShape = z.object({
  threshold: z.number().min(0).max(1).optional(),
  thresholds: z.array(z.number().min(0)).optional(),
});

const layout = z.object({
  numClasses: count.min(1),
  interceptVector: vector,
  coefficientMatrix: matrix,
  isMultinomial: z.boolean(),
});

const spark20Layout = z
  .object({ intercept: z.number(), coefficients: vector })
  .transform(({ intercept, coefficients: { size, indices, values } }): z.output<typeof layout> => {
    const cells = indices.map((column, at) => ({ row: 0, column, value: values[at] }));
    return {
      numClasses: 2,
      interceptVector: { size: 1, fill: intercept, indices: [], values: [] },
      coefficientMatrix: { rows: 1, columns: size, cells },
      isMultinomial: false,
    };
  });

export async function fromSpark(saved: SavedStage): Promise<{ state: Classifier; scoresPerRow: number }> {
  const params = checkShape(paramsShape, saved.params, saved.path);
  const data = await readData(saved, /^(1\.|2\.0\.)/.test(saved.sparkVersion) ? spark20Layout : layout);
  const { interceptVector, coefficientMatrix, isMultinomial } = data;
  // Trained on one class, a binomial model says that it has one.
  const numClasses = isMultinomial ? data.numClasses : 2;
  const margins = isMultinomial ? numClasses : 1;
  const { thresholds } = params;
  const fitsThresholds = !thresholds || thresholds.length === numClasses;
  if (coefficientMatrix.rows !== margins || interceptVector.size !== margins || !fitsThresholds) {
    throw damagedFolder(saved.path, `its coefficients and thresholds are not those of ${numClasses} classes`);
  }

  const features = [...new Set(coefficientMatrix.cells.map(({ column }) => column))].sort((a, b) => a - b);
  const slots = new Map(features.map((feature, slot) => [feature, slot]));
  const coefficients = Array.from({ length: margins }, () => features.map(() => 0));
  for (const { row, column, value } of coefficientMatrix.cells)
    coefficients[row][slots.get(column) ?? 0] = value;

  const classifier: Classifier = {
    family: isMultinomial ? 'multinomial' : 'binomial',
    solver: 'spark',
    numFeatures: coefficientMatrix.columns,
    numClasses,
    features,
    coefficients,
    intercepts: [...denseVector(interceptVector)],
    ...(isMultinomial
      ? { thresholds }
      : { threshold: thresholds ? 1 / (1 + thresholds[0] / thresholds[1]) : params.threshold }),
  };
  return { state: classifier, scoresPerRow: numClasses };
}
