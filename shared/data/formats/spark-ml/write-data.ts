// A stage's Parquet rows. Spark takes its types, vectors and matrices among them, from a schema in the footer.
import * as arrow from '@uwdata/flechette';
import { denseVector, type StoredVector } from '../../table/stored-vector.ts';
import { arrowToParquet } from '../parquet/arrow.ts';
import { SPARK_ML } from './saved-stage.ts';

const SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata';
const SPARSE = 0;
const DENSE = 1;

export interface DataType {
  arrow: arrow.DataType;
  spark: unknown;
}

export type DataRow = [name: string, type: DataType, value: unknown][];

export interface DataTable {
  columns: [name: string, type: DataType][];
  /** Each has its values in the order of the columns. */
  rows: unknown[][];
}

const BYTE: DataType = { arrow: arrow.int8(), spark: 'byte' };
export const BOOLEAN: DataType = { arrow: arrow.bool(), spark: 'boolean' };
export const INT: DataType = { arrow: arrow.int32(), spark: 'integer' };
export const LONG: DataType = { arrow: arrow.int64(), spark: 'long' };
export const DOUBLE: DataType = { arrow: arrow.float64(), spark: 'double' };
export const STRING: DataType = { arrow: arrow.utf8(), spark: 'string' };

export function arrayOf(element: DataType): DataType {
  return {
    arrow: arrow.list(arrow.field('element', element.arrow)),
    spark: { type: 'array', elementType: element.spark, containsNull: false },
  };
}

export function mapOf(key: DataType, value: DataType): DataType {
  return {
    arrow: arrow.map(arrow.field('key', key.arrow, false), arrow.field('value', value.arrow)),
    spark: { type: 'map', keyType: key.spark, valueType: value.spark, valueContainsNull: false },
  };
}

function structSchema(fields: DataTable['columns']) {
  return {
    type: 'struct',
    fields: fields.map(([name, { spark }]) => ({ name, type: spark, nullable: true, metadata: {} })),
  };
}

export function structOf(members: Record<string, DataType>): DataType {
  const fields = Object.entries(members);
  return {
    arrow: arrow.struct(fields.map(([member, type]) => arrow.field(member, type.arrow))),
    spark: structSchema(fields),
  };
}

function linearAlgebraType(name: string, members: Record<string, DataType>): DataType {
  const struct = structOf(members);
  return {
    arrow: struct.arrow,
    spark: {
      type: 'udt',
      class: `${SPARK_ML}linalg.${name}`,
      pyClass: `pyspark.ml.linalg.${name}`,
      sqlType: struct.spark,
    },
  };
}

const VECTOR = linearAlgebraType('VectorUDT', {
  type: BYTE,
  size: INT,
  indices: arrayOf(INT),
  values: arrayOf(DOUBLE),
});

const MATRIX = linearAlgebraType('MatrixUDT', {
  type: BYTE,
  numRows: INT,
  numCols: INT,
  colPtrs: arrayOf(INT),
  rowIndices: arrayOf(INT),
  values: arrayOf(DOUBLE),
  isTransposed: BOOLEAN,
});

export function vectorField(name: string, vector: StoredVector): DataRow[number] {
  return [name, VECTOR, { type: DENSE, size: null, indices: null, values: denseVector(vector) }];
}

/** Each of the `rows` has its values at `columns`. */
export function matrixField(
  name: string,
  width: number,
  columns: number[],
  rows: number[][],
): DataRow[number] {
  const value = {
    type: SPARSE,
    numRows: rows.length,
    numCols: width,
    colPtrs: Array.from({ length: rows.length + 1 }, (_, row) => row * columns.length),
    rowIndices: rows.flatMap(() => columns),
    values: rows.flat(),
    isTransposed: true,
  };
  return [name, MATRIX, value];
}

export function tableOf(row: DataRow): DataTable {
  return { columns: row.map(([name, type]) => [name, type]), rows: [row.map(([, , value]) => value)] };
}

export function encodeTable({ columns, rows }: DataTable): Uint8Array {
  const filled = columns.map(([name, type], at): [string, arrow.Column<unknown>] => [
    name,
    arrow.columnFromArray(
      rows.map((row) => row[at]),
      type.arrow,
    ),
  ]);
  return arrowToParquet(
    arrow.tableFromColumns(filled),
    new Map([[SCHEMA_KEY, JSON.stringify(structSchema(columns))]]),
  );
}
