// Each loop is alone in its function. V8 optimizes a long loop while it runs, and must then throw that code away
// at the first statement after it that it hasn't seen yet.
import { NULL_CODE } from './column.ts';

/** How many rows have each code below `size`. The nulls come first, so code `c` is counted at `c + 1`. */
export function countCodes(codes: Int32Array, size: number): Float64Array {
  // With few codes each count waits for the last, which takes a double several times longer.
  return new Float64Array(wholeCounts(codes, size));
}

function wholeCounts(codes: Int32Array, size: number): Int32Array {
  const counts = new Int32Array(size + 1);
  for (let row = 0; row < codes.length; row++) counts[codes[row] - NULL_CODE]++;
  return counts;
}

/** `table` is laid out as the counts are: first what null becomes, then what each code does. */
export function translateCodes(codes: Int32Array, table: Int32Array): Int32Array {
  const translated = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) translated[row] = table[codes[row] - NULL_CODE];
  return translated;
}
