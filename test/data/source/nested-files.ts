// The files of test/spark/parquet_nested.py, and small ones made on the spot.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromArrays } from '@uwdata/flechette';
import { expect } from 'vitest';
import { arrowToParquet } from '../../../shared/data/formats/parquet/arrow.ts';
import { train } from '../../pipeline/auto/train.ts';
import { DataSet } from './support.ts';

/** Each with the file whose values it shares. */
export const NESTED_FILES = [
  ['pyarrow', 'pyarrow'],
  ['pyarrow-v2', 'pyarrow'],
  ['polars', 'pyarrow'],
  ['spark', 'spark'],
  ['spark-legacy', 'spark'],
];

/** Columns as arrays of cells. Arrays become lists, and objects structs. */
export const parquetOf = (columns, types = {}) => arrowToParquet(tableFromArrays(columns, { types }));

/** A vector as a list, with null for a missing element. */
export function asList(cell) {
  if (typeof cell !== 'object' || cell === null) return cell;
  const list = new Array(cell.size).fill(0);
  for (const [at, index] of cell.indices.entries())
    list[index] = Number.isNaN(cell.values[at]) ? null : cell.values[at];
  return list;
}

export async function columnsOf(files, request = {}) {
  const { rows, plan } = await new DataSet(files).read(request);
  return Object.fromEntries(plan.fields.map(({ name }) => [name, rows.map((row) => asList(row[name]))]));
}

export const readNested = (folder, name) =>
  columnsOf({ 'a.parquet': readFileSync(join(folder, `${name}.parquet`)) });

export async function expectSparksFit(folder, { coefficients, intercept }) {
  const {
    learner: { state: classifier },
    inputs,
    stages,
  } = await train(
    { label: 'label', split: 'none', stages: [{ LogisticRegression: { regParam: 0.1, tol: 1e-12 } }] },
    { data: join(folder, 'spark.parquet') },
  );
  expect({ inputs, stages }).toEqual({ inputs: [{ name: 'features', type: 'vector', size: 5 }], stages: [] });
  const near = (values) => values.map((value) => expect.closeTo(value, 6));
  expect([...classifier.coefficients[0], ...classifier.intercepts]).toEqual(
    near([...coefficients, intercept]),
  );
}
