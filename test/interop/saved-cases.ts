// The saved models among the cases that come without Spark's scores, and the rows that Spark scores with them.
import { fixtureFile } from '../support/files.ts';

const SPLIT = ['features', 'lr'].map((name) => fixtureFile(`cases/import-split-save/${name}`));
const VALUES = "VALUES ('y', 0.5D), ('x', -1.25D), ('z', 2D)";

export const SAVED_CASES = {
  struct: {
    folders: [fixtureFile('cases/import-struct-field/spark-model')],
    file: fixtureFile('cases/import-struct-field/data.parquet'),
  },
  split: { folders: SPLIT, query: `SELECT * FROM ${VALUES} AS rows(c, a)` },
};
export const SPLIT_ROWS = [
  { c: 'y', a: 0.5 },
  { c: 'x', a: -1.25 },
  { c: 'z', a: 2 },
];
/** What the feature stages make of those: the labels are y, x, z. */
export const SPLIT_VECTORS = SPLIT_ROWS.map(({ a }, index) => ({ features: [index, a] }));
