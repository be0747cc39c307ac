// Counts the features of each row into a sparse vector.
import {
  NULL_CODE,
  type StringColumn,
  type TokensColumn,
  type VectorColumn,
} from '../../data/table/column.ts';
import { countVectors } from '../../data/table/counts.ts';
import { type Counted, type CountText, hashInWasm } from './hash-in-wasm.ts';
import { murmur3 } from './murmur3.ts';
import { Scratch } from './scratch.ts';
import { oncePerText, splitAtWhitespace } from './split.ts';

const indexScratch = new Scratch();
const countScratch = new Scratch();

export interface TermCounter {
  size: number;
  binary: boolean;
  /** Each feature's count in the current row; all zero between rows. */
  tallies: Int32Array;
}

export function termCounter(size: number, binary: boolean): TermCounter {
  return { size, binary, tallies: new Int32Array(size) };
}

export function bucketOf(hash: number, size: number): number {
  if ((size & (size - 1)) === 0) return hash & (size - 1);
  return ((hash % size) + size) % size;
}

/** `featureOf` is by dictionary entry, negative for none. `minCount` below 1 is a share of the row's words. */
export function countTokens(
  { offsets: from, codes }: TokensColumn,
  featureOf: Int32Array,
  counter: TermCounter,
  minCount = 1,
): VectorColumn {
  const offsets = new Uint32Array(from.length);
  let total = 0;
  for (let row = 0; row + 1 < from.length; row++) {
    const length = from[row + 1] - from[row];
    const indices = indexScratch.reserve(total + length);
    const counts = countScratch.reserve(total + length);
    let end = total;
    for (let at = from[row]; at < from[row + 1]; at++) {
      if (featureOf[codes[at]] >= 0) indices[end++] = featureOf[codes[at]];
    }
    end = collapse(indices, counts, total, end, counter.tallies);
    const least = minCount >= 1 ? minCount : minCount * length;
    total = least > 1 ? dropRare(indices, counts, total, end, least) : end;
    offsets[row + 1] = total;
  }
  return finish(inScratch(offsets), counter);
}

/** Tokenizer and HashingTF in one, with no column of words between them. */
export function hashText(column: StringColumn, counter: TermCounter, spark2: boolean): VectorColumn {
  return oncePerText(column, (text) => {
    const { bytes } = text.dictionary.spans();
    const countText: CountText = (start, end, indices, counts, total) => {
      const { bytes: lowered, bounds, count } = splitAtWhitespace(bytes, start, end);
      for (let i = 0; i < count; i++) {
        indices[total + i] = bucketOf(murmur3(lowered, bounds[i] + 1, bounds[i + 1], spark2), counter.size);
      }
      return collapse(indices, counts, total, total + count, counter.tallies);
    };
    const counted = spark2 ? undefined : hashInWasm(text, counter.size, countText);
    return finish(counted ?? countEach(text, countText), counter);
  });
}

function countEach({ codes, dictionary }: StringColumn, countText: CountText): Counted {
  const { starts, ends } = dictionary.spans();
  const offsets = new Uint32Array(codes.length + 1);
  for (let row = 0; row < codes.length; row++) {
    const start = codes[row] === NULL_CODE ? 0 : starts[codes[row]];
    const end = codes[row] === NULL_CODE ? 0 : ends[codes[row]];
    const most = offsets[row] + end - start + 1;
    offsets[row + 1] = countText(
      start,
      end,
      indexScratch.reserve(most),
      countScratch.reserve(most),
      offsets[row],
    );
  }
  return inScratch(offsets);
}

/** Turns `indices[start..end]` into distinct features with their counts, in place. Gives the new end. */
function collapse(
  indices: Int32Array,
  counts: Int32Array,
  start: number,
  end: number,
  tallies: Int32Array,
): number {
  let next = start;
  // No branch: which words repeat can't be predicted.
  for (let at = start; at < end; at++) {
    const feature = indices[at];
    indices[next] = feature;
    next += (tallies[feature]++ - 1) >>> 31;
  }
  for (let at = start; at < next; at++) {
    counts[at] = tallies[indices[at]];
    tallies[indices[at]] = 0;
  }
  return next;
}

function dropRare(
  indices: Int32Array,
  counts: Int32Array,
  start: number,
  end: number,
  least: number,
): number {
  let next = start;
  for (let at = start; at < end; at++) {
    if (counts[at] < least) continue;
    indices[next] = indices[at];
    counts[next++] = counts[at];
  }
  return next;
}

function inScratch(offsets: Uint32Array): Counted {
  const total = offsets[offsets.length - 1];
  return { offsets, indices: indexScratch.finish(total), counts: countScratch.finish(total) };
}

function finish({ offsets, indices, counts }: Counted, { size, binary }: TermCounter): VectorColumn {
  const total = offsets[offsets.length - 1];
  const shape = { type: 'vector', size, offsets, indices: indices.slice(0, total) } as const;
  if (binary) counts.fill(1, 0, total);
  return countVectors(shape, counts.subarray(0, total));
}
