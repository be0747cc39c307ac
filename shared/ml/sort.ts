// A radix sort on each double's high 32 bits leaves only near-ties for the engine's much slower sort.
const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
const DIGIT_MASK = DIGITS - 1;
const SHORTEST_RADIX_SORT = 512;
const LONGEST_INSERTION_SORT = 24;

/** An ascending copy. The values hold no NaN. */
export function sortedCopy(values: Float64Array): Float64Array {
  if (values.length < SHORTEST_RADIX_SORT) return values.toSorted();
  const sorted = new Float64Array(values.length);
  const spare = new Float64Array(values.length);
  const starts = digitStarts(wordsOf(values));
  scatter(values, sorted, starts.subarray(0, DIGITS), 0);
  scatter(sorted, spare, starts.subarray(DIGITS, 2 * DIGITS), DIGIT_BITS);
  scatter(spare, sorted, starts.subarray(2 * DIGITS), 2 * DIGIT_BITS);
  sortNearTies(sorted);
  return sorted;
}

const wordsOf = (values: Float64Array) => new Int32Array(values.buffer, values.byteOffset, 2 * values.length);

/** Read as unsigned, this orders as the double does. */
const keyOf = (highWord: number) => highWord ^ ((highWord >> 31) | 0x8000_0000);

function digitStarts(words: Int32Array): Int32Array {
  const starts = new Int32Array(3 * DIGITS);
  for (let i = 1; i < words.length; i += 2) {
    const key = keyOf(words[i]);
    starts[key & DIGIT_MASK]++;
    starts[DIGITS + ((key >>> DIGIT_BITS) & DIGIT_MASK)]++;
    starts[2 * DIGITS + (key >>> (2 * DIGIT_BITS))]++;
  }
  for (let digit = 0, start = 0; digit < starts.length; digit++) {
    if (digit % DIGITS === 0) start = 0;
    const count = starts[digit];
    starts[digit] = start;
    start += count;
  }
  return starts;
}

function scatter(from: Float64Array, to: Float64Array, starts: Int32Array, shift: number): void {
  const words = wordsOf(from);
  for (let i = 0; i < from.length; i++) {
    to[starts[(keyOf(words[2 * i + 1]) >>> shift) & DIGIT_MASK]++] = from[i];
  }
}

function sortNearTies(values: Float64Array): void {
  const words = wordsOf(values);
  for (let i = 1; i < values.length; i++) {
    if (values[i] >= values[i - 1]) continue;
    const highWord = words[2 * i + 1];
    let start = i - 1;
    let end = i + 1;
    while (start > 0 && words[2 * start - 1] === highWord) start--;
    while (end < values.length && words[2 * end + 1] === highWord) end++;
    if (end - start > LONGEST_INSERTION_SORT) values.subarray(start, end).sort();
    else insertionSort(values, start, end);
    i = end;
  }
}

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
