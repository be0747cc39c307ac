import { copyBytes } from '../../bytes.ts';
import { NULL_CODE, type StringColumn } from '../../data/table/column.ts';
import type { Utf8Spans } from '../../data/table/dictionary.ts';
import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import { MIB } from '../../limits.ts';

const FEWEST_BYTES = 65_536;
/** Each byte could be a word, and so takes nine of WebAssembly's address space. */
const MOST_BYTES = 120 * MIB;
/** The engine swaps in optimized code only between calls. */
const ROWS_PER_CALL = 256;

export interface Counted {
  offsets: Uint32Array;
  /** These two are longer than `offsets` says, and must be copied at once. */
  indices: Int32Array;
  counts: Int32Array;
}

/** Writes the buckets and counts of a text from `total` on, and gives the new total. */
export type CountText = (
  start: number,
  end: number,
  indices: Int32Array,
  counts: Int32Array,
  total: number,
) => number;

/** Undefined for a column too small to gain from it, or too large. `countOther` takes the texts that the kernel declines. */
export function hashInWasm(
  { codes, dictionary }: StringColumn,
  size: number,
  countOther: CountText,
): Counted | undefined {
  const spans = dictionary.spans();
  const { bytes, starts, ends } = spans;
  const mostWords = codes.length + textBytes(codes, spans);
  if (mostWords < Math.max(FEWEST_BYTES, size) || Math.max(mostWords, bytes.length) > MOST_BYTES)
    return undefined;

  const { kernels, arrays } = workspace({
    codes: [Int32Array, codes.length],
    starts: [Uint32Array, starts.length],
    ends: [Uint32Array, ends.length],
    text: [Uint8Array, bytes.length],
    tallies: [Uint16Array, size],
    offsets: [Uint32Array, codes.length + 1],
    indices: [Int32Array, mostWords],
    counts: [Int32Array, mostWords],
  });
  const { offsets, indices, counts } = arrays;
  copyBytes(codes, arrays.codes);
  copyBytes(starts, arrays.starts);
  copyBytes(ends, arrays.ends);
  copyBytes(bytes, arrays.text);
  arrays.tallies.fill(0);
  offsets[0] = 0;
  const addresses = Object.values(arrays).map(addressOf);
  for (let row = 0; row < codes.length; ) {
    const to = Math.min(codes.length, row + ROWS_PER_CALL);
    row = kernels.countWords(row, to, size, ...addresses);
    if (row === to) continue;
    offsets[row + 1] = countOther(starts[codes[row]], ends[codes[row]], indices, counts, offsets[row]);
    row++;
  }
  return { offsets: offsets.slice(), indices, counts };
}

function textBytes(codes: Int32Array, { starts, ends }: Utf8Spans): number {
  let total = 0;
  for (let row = 0; row < codes.length; row++)
    if (codes[row] !== NULL_CODE) total += ends[codes[row]] - starts[codes[row]];
  return total;
}
