import { copyBytes } from '../../bytes.ts';
import { NULL_CODE, type StringColumn } from '../../data/table/column.ts';
import type { Utf8Spans } from '../../data/table/dictionary.ts';
import { addressOf, workspace } from '../../engine/wasm/workspace.ts';
import { MIB } from '../../limits.ts';

const FEWEST_BYTES = 65_536;
/** Each byte could be a word, and so takes nine of WebAssembly's address space. */
const MOST_BYTES = 120 * MIB;
/** Text is copied a block at a time, which stays in the processor's cache. */
const BLOCK_BYTES = 131_072;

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
  const { total, longest } = textBytes(codes, spans);
  const mostWords = codes.length + total;
  if (mostWords < Math.max(FEWEST_BYTES, size) || mostWords > MOST_BYTES) return undefined;

  const { kernels, arrays } = workspace({
    codes: [Int32Array, codes.length],
    starts: [Uint32Array, starts.length],
    ends: [Uint32Array, ends.length],
    text: [Uint8Array, Math.max(BLOCK_BYTES, longest)],
    tallies: [Uint16Array, size],
    offsets: [Uint32Array, codes.length + 1],
    indices: [Int32Array, mostWords],
    counts: [Int32Array, mostWords],
  });
  const { offsets, indices, counts } = arrays;
  copyBytes(codes, arrays.codes);
  copyBytes(starts, arrays.starts);
  copyBytes(ends, arrays.ends);
  arrays.tallies.fill(0);
  offsets[0] = 0;
  const addresses = Object.values(arrays).map(addressOf);
  for (let row = 0; row < codes.length; ) {
    const { to, start, end } = blockFrom(row, codes, spans);
    copyBytes(bytes.subarray(start, end), arrays.text);
    for (;;) {
      row = kernels.countWords(row, to, size, start, ...addresses);
      if (row === to) break;
      offsets[row + 1] = countOther(starts[codes[row]], ends[codes[row]], indices, counts, offsets[row]);
      row++;
    }
  }
  return { offsets: offsets.slice(), indices, counts };
}

/** At least one row, and those after it whose text lies within the same block of bytes. */
function blockFrom(from: number, codes: Int32Array, { starts, ends }: Utf8Spans) {
  let start = -1;
  let end = 0;
  let to = from;
  for (; to < codes.length; to++) {
    const code = codes[to];
    if (code === NULL_CODE) continue;
    if (start < 0) start = starts[code];
    else if (starts[code] < start || ends[code] > start + BLOCK_BYTES) break;
    end = Math.max(end, ends[code]);
  }
  return { to, start: Math.max(0, start), end };
}

function textBytes(codes: Int32Array, { starts, ends }: Utf8Spans) {
  let total = 0;
  let longest = 0;
  for (let row = 0; row < codes.length; row++) {
    const length = codes[row] === NULL_CODE ? 0 : ends[codes[row]] - starts[codes[row]];
    total += length;
    longest = Math.max(longest, length);
  }
  return { total, longest };
}
