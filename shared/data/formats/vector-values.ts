// Vectors as JSON values and as text. Files and requests both come through here.
import { quote } from '../../errors.ts';
import { counted } from '../../words.ts';
import { NULL_CODE, type StringColumn, type VectorColumn } from '../table/column.ts';
import { areIndices, VectorBuilder } from '../table/vectors.ts';
import { VALUE_NULLS } from './cells/spellings.ts';

/** Spark's `type` of a dense vector. */
const DENSE = 1;
const LIST = /^\[([^[\]]*)\]$/;
/** As Spark prints a sparse vector: `(5,[1,3],[0.5,2.0])`. */
const SPARSE = /^\(\s*(\d+)\s*,\s*(\[[^[\]]*\])\s*,\s*(\[[^[\]]*\])\s*\)$/;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const GAP = /^(null|none|nan|[-+]?inf(inity)?)$/i;

/** Without `indices`, it is dense. */
export interface GivenVector {
  size: number;
  values: ArrayLike<number>;
  indices?: ArrayLike<number>;
}

export interface ReadVectors {
  column: VectorColumn;
  /** What each row that does not fit holds instead, in ascending order of rows. They are null in the column. */
  misfits: Map<number, string>;
}

/** Takes the rows of a column in order, and sets aside those that are no vector of its size. */
export class VectorCollector extends VectorBuilder {
  private readonly misfits = new Map<number, string>();

  /** `undefined` is something other than a vector, which `describe` then names. */
  collect(vector: GivenVector | null | undefined, describe: () => string): void {
    if (vector?.size === this.size) {
      this.add(vector.values, vector.indices);
      return;
    }
    if (vector !== null) this.misfits.set(this.row, vector ? counted(vector.size, 'number') : describe());
    this.addNull();
  }

  read(): ReadVectors {
    return { column: this.finish(), misfits: this.misfits };
  }
}

/** Each value is a list, an object of Spark's, either of these as text, or null. */
export function readVectors(size: number, rows: number, valueAt: (row: number) => unknown): ReadVectors {
  const collector = new VectorCollector(size, rows);
  for (let row = 0; row < rows; row++) {
    const value = valueAt(row);
    collector.collect(isMissing(value) ? null : toVector(value), () => describeMisfit(value));
  }
  return collector.read();
}

export function readVectorTexts({ codes, dictionary }: StringColumn, size: number): ReadVectors {
  return readVectors(size, codes.length, (row) =>
    codes[row] === NULL_CODE ? null : dictionary.get(codes[row]),
  );
}

/** As JSON: a list or, if it is sparse, Spark's object. A missing element is null. */
export function vectorText({ size, indices, values }: GivenVector): string {
  const list = Array.from(values);
  return JSON.stringify(indices ? { size, indices: Array.from(indices), values: list } : list);
}

/** What a value of the field looks like, to follow "which is not". */
export const vectorExpectation = ({ size }: { size: number }) => `a list of ${counted(size, 'number')}`;

/** Nothing if the value is no vector. */
export function toVector(value: unknown): GivenVector | undefined {
  if (typeof value === 'string') return parseVector(value.trim());
  const dense = numbersOf(value);
  if (dense) return { size: dense.length, values: dense };
  if (typeof value !== 'object' || value === null) return undefined;
  const given: { type?: unknown; size?: unknown; indices?: unknown; values?: unknown } = value;
  const values = numbersOf(given.values);
  if (given.type === DENSE) return values && { size: values.length, values };
  return sparseVector(given.size, numbersOf(given.indices), values);
}

function sparseVector(size: unknown, indices?: number[], values?: number[]): GivenVector | undefined {
  if (typeof size !== 'number' || !indices || values?.length !== indices.length) return undefined;
  return areIndices(indices, size) ? { size, indices, values } : undefined;
}

function isMissing(value: unknown): boolean {
  if (typeof value !== 'string') return value === null;
  return value.trim() === '' || VALUE_NULLS.texts.includes(value.trim());
}

function numbersOf(value: unknown): number[] | undefined {
  const isTypedArray = ArrayBuffer.isView(value) && 'length' in value;
  if (!Array.isArray(value) && !isTypedArray) return undefined;
  const items = Array.from(value as ArrayLike<unknown>, (item) => item ?? Number.NaN);
  return items.every((item) => typeof item === 'number') ? items : undefined;
}

function parseVector(text: string): GivenVector | undefined {
  const sparse = SPARSE.exec(text);
  if (sparse) return sparseVector(Number(sparse[1]), parseList(sparse[2]), parseList(sparse[3]));
  if (!text.startsWith('{')) return toVector(parseList(text));
  try {
    return toVector(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** With commas as in JSON, or with spaces as NumPy prints an array. */
function parseList(text: string): number[] | undefined {
  const inner = LIST.exec(text)?.[1].trim();
  if (!inner) return inner === '' ? [] : undefined;
  const items = inner.split(inner.includes(',') ? ',' : /\s+/).map((item) => item.trim());
  return items.every((item) => NUMBER.test(item) || GAP.test(item)) ? items.map(Number) : undefined;
}

function describeMisfit(value: unknown): string {
  if (Array.isArray(value)) return 'a list with something other than numbers in it';
  if (typeof value !== 'object') return typeof value === 'string' ? quote(value) : String(value);
  return 'an object that is no sparse vector (a size, distinct indices below it, and as many values)';
}
