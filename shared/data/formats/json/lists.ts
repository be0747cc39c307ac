// Lists of numbers and Spark's vectors make a column of vectors. Other lists make a column that can't be read.
import { toVector } from '../vector-values.ts';
import { CLOSE_LIST, OPEN_LIST, OPEN_OBJECT, type Tokens } from './tokens.ts';

/** In place of a vector's size: a list of objects or of lists, and any other value that is no vector. */
export const ROWS = -2;
export const NO_VECTOR = -1;

const SPARK_VECTOR =
  /^\{\s*"type"\s*:\s*(1\s*,\s*"values"\s*:\s*\[|0\s*,\s*"size"\s*:\s*\d+\s*,\s*"indices")/;
const SPARK_VECTOR_BYTES = 128;
const MOST_SIZES = 1000;

/** What the lists of a column have in common. */
export interface Lists {
  /** Of the first. */
  line: number;
  /** How many there are of each size. Absent unless all of the column's values are vectors. */
  sizes?: Map<number, number>;
}

/** Passes the list that begins here, and gives its size as a vector. */
export function passList(tokens: Tokens, depth: number): number {
  let size = 0;
  for (let more = tokens.open(CLOSE_LIST, depth); more; more = tokens.hasNext(CLOSE_LIST)) {
    const first = tokens.peek();
    if (first === OPEN_OBJECT || first === OPEN_LIST) {
      tokens.skipValue(depth + 1);
      size = ROWS;
    } else {
      const token = tokens.scalar();
      if (size >= 0) size = token === 'number' || token === 'null' ? size + 1 : NO_VECTOR;
    }
  }
  return size;
}

/** If the object that begins here is a vector as Spark writes one, passes it and gives its size. */
export function passSparkVector(tokens: Tokens, depth: number): number | undefined {
  const { bytes, at } = tokens;
  if (!SPARK_VECTOR.test(bytes.toString('latin1', at, at + SPARK_VECTOR_BYTES))) return undefined;
  const { line } = tokens;
  tokens.skipValue(depth);
  const size = toVector(bytes.toString('utf8', at, tokens.at))?.size;
  if (size === undefined) [tokens.at, tokens.line] = [at, line];
  return size;
}

/** Takes each value of a column that is not null, from its first list on. */
export function noteSize(lists: Lists, size: number): void {
  const { sizes } = lists;
  if (size < 0) lists.sizes = undefined;
  else if (sizes && (sizes.size < MOST_SIZES || sizes.has(size))) sizes.set(size, (sizes.get(size) ?? 0) + 1);
}

/** The commonest size but 0, and another if there is one. */
export function commonSizes(sizes: Map<number, number>): { size?: number; otherSize?: number } {
  const byCount = [...sizes].sort((a, b) => b[1] - a[1]).map(([size]) => size);
  const size = byCount.find((other) => other > 0);
  return { size, otherSize: byCount.find((other) => other !== size) };
}
