// Folders in Spark's layout with made-up content, for what no fixture shows.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BOOLEAN, INT, matrixField, vectorField } from '../../shared/data/formats/spark-ml/write-data.ts';
import { sparkFolder } from '../../shared/data/formats/spark-ml/write-folder.ts';
import { storeVector } from '../../shared/data/table/stored-vector.ts';
import { scratchFolder } from '../support/files.ts';

export function writeFiles(files, folder = scratchFolder()) {
  for (const [path, bytes] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

export const savedFolder = (stages) => writeFiles(sparkFolder(stages, 'test', 0));
export const feature = (name, params, data) => ({ className: `feature.${name}`, params, data });
export const select = (items) => feature('SQLTransformer', { statement: `SELECT *, ${items} FROM __THIS__` });
export const assembler = (...inputCols) => feature('VectorAssembler', { inputCols, outputCol: 'features' });

/** The margin is the sum of the features. */
export const summing = (size) => ({
  className: 'classification.LogisticRegressionModel',
  params: {},
  data: [
    ['numClasses', INT, 2],
    vectorField('interceptVector', storeVector(1, [0])),
    matrixField('coefficientMatrix', size, [...Array(size).keys()], [Array(size).fill(1)]),
    ['isMultinomial', BOOLEAN, false],
  ],
});
