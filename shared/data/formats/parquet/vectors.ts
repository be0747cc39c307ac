// Lists of numbers and Spark's vectors, a row at a time.
import { areIndices } from '../../table/vectors.ts';
import type { GivenVector } from '../vector-values.ts';
import type { FetchedChunk } from './chunks.ts';
import { checkedPages, decodeChunk } from './decode.ts';
import { decodeLists } from './decode-any.ts';
import { fillNumbers } from './numbers.ts';
import type { Leaf, ListColumn, ListLeaf } from './schema.ts';
import { isValid, type StoredValues } from './stored-values.ts';

const SPARK_TYPE = { sparse: 0, dense: 1 };

/** A row's vector. Nothing for one of Spark's whose fields contradict one another. */
export type VectorAt = (row: number) => GivenVector | null | undefined;

export function leavesOf({ values, spark }: ListColumn): Leaf[] {
  return spark ? [spark.type, spark.size, spark.indices, values] : [values];
}

/** `chunkOf` gives the chunks of one row group. */
export function decodeVectors(
  file: string,
  { name, values, spark }: ListColumn,
  chunkOf: (leaf: Leaf) => FetchedChunk,
): VectorAt {
  function lists(leaf: ListLeaf): (row: number) => Float64Array | undefined {
    checkedPages(file, name, chunkOf(leaf));
    return decodeLists(file, leaf, chunkOf(leaf), (stored) => {
      const [validity, offsets] = [stored.validity?.slice(), stored.offsets.slice()];
      const numbers = numbersOf(stored.elements, leaf);
      return (row) => (isValid(validity, row) ? numbers.subarray(offsets[row], offsets[row + 1]) : undefined);
    });
  }

  const valuesAt = lists(values);
  const dense: VectorAt = (row) => {
    const list = valuesAt(row);
    return list ? { size: list.length, values: list } : null;
  };
  if (!spark) return dense;

  const [types, sizes] = [spark.type, spark.size].map((leaf) =>
    decodeChunk(file, { ...leaf, name }, chunkOf(leaf), (stored) => numbersOf(stored, leaf)),
  );
  const indicesAt = lists(spark.indices);
  return (row) => {
    if (Number.isNaN(types[row])) return null;
    if (types[row] === SPARK_TYPE.dense) return dense(row);
    const [size, indices, list] = [sizes[row], indicesAt(row), valuesAt(row)];
    if (types[row] !== SPARK_TYPE.sparse || !(size >= 0) || !indices || list?.length !== indices.length)
      return undefined;
    return areIndices(indices, size) ? { size, indices, values: list } : undefined;
  };
}

/** With NaN for each null. */
function numbersOf(stored: StoredValues, leaf: Leaf): Float64Array {
  const numbers = new Float64Array(stored.length);
  if (stored.length > 0) fillNumbers(stored, leaf, numbers);
  if (!stored.validity) return numbers;
  for (let at = 0; at < numbers.length; at++) if (!isValid(stored.validity, at)) numbers[at] = Number.NaN;
  return numbers;
}
