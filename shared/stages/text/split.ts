// Cuts one text at a time into words, on its UTF-8 bytes.
import { asBuffer } from '../../bytes.ts';
import {
  NULL_CODE,
  type StringColumn,
  type TokensColumn,
  type VectorColumn,
} from '../../data/table/column.ts';
import { Dictionary } from '../../data/table/dictionary.ts';
import { takeRows } from '../../data/table/take.ts';
import { expectEntryCount } from '../limits.ts';
import { Scratch } from './scratch.ts';
import { WordSet } from './word-set.ts';

const KEPT_BYTES = 2 ** 20;

export const byteTable = (value: (byte: number) => number) =>
  Uint8Array.from({ length: 256 }, (_, byte) => value(byte));

const UNCHANGED = byteTable((byte) => byte);
const LOWERCASE = byteTable((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));
export const WHITESPACE = byteTable((byte) => Number(byte === 0x20 || (byte >= 0x09 && byte <= 0x0d)));

/** After a split, word `i` is `bytes[bounds[i] + 1..bounds[i + 1]]`. */
export class Words {
  bytes = new Uint8Array(1024);
  bounds = new Int32Array(1026);
  count = 0;

  /** Copies the text and cuts at each separator. False if it isn't all ASCII, so that case may remain. */
  cut(text: Uint8Array, start: number, end: number, separators: Uint8Array, lowercase: boolean): boolean {
    const length = end - start;
    this.reserve(length);
    const { bytes, bounds } = this;
    const folded = lowercase ? LOWERCASE : UNCHANGED;
    let next = 1;
    let bits = 0;
    // No branch: where words end can't be predicted.
    for (let at = 0; at < length; at++) {
      const byte = folded[text[start + at]];
      bytes[at] = byte;
      bits |= byte;
      bounds[next] = at;
      next += separators[byte];
    }
    bounds[next] = length;
    this.count = next;
    return bits < 0x80;
  }

  /** Takes words that were cut elsewhere. */
  set(words: readonly string[]): void {
    this.reserve(words.reduce((length, word) => length + 3 * word.length + 1, 0));
    const { bounds } = this;
    const buffer = asBuffer(this.bytes);
    words.forEach((word, i) => {
      bounds[i + 1] = bounds[i] + 1 + buffer.write(word, bounds[i] + 1);
    });
    this.count = words.length;
  }

  private reserve(length: number): void {
    const isOversized = this.bytes.length > KEPT_BYTES && 4 * length < KEPT_BYTES;
    if (length > this.bytes.length || isOversized) {
      this.bytes = new Uint8Array(2 * length);
      this.bounds = new Int32Array(2 * length + 2);
    }
    this.bounds[0] = -1;
  }
}

/** The words stay valid until the next split. A null text is given as an empty one. */
export type Splitter = (text: Uint8Array, start: number, end: number) => Words;

export const words = new Words();

/** Java's `toLowerCase().split("\\s")`. */
export const splitAtWhitespace: Splitter = (text, start, end) => {
  if (!words.cut(text, start, end, WHITESPACE, true)) {
    const lowered = Buffer.from(asBuffer(text).toString('utf8', start, end).toLowerCase());
    const plain = new Uint8Array(lowered.buffer, lowered.byteOffset, lowered.length);
    words.cut(plain, 0, plain.length, WHITESPACE, false);
  }
  const { bounds } = words;
  if (end > start)
    while (words.count > 0 && bounds[words.count] === bounds[words.count - 1] + 1) words.count--;
  return words;
};

/** Where texts repeat, works on each one once and copies the results. */
export function oncePerText<Result extends TokensColumn | VectorColumn>(
  text: StringColumn,
  work: (text: StringColumn) => Result,
): Result {
  const { codes, dictionary } = text;
  if (dictionary.size * 2 > codes.length) return work(text);
  const each = Int32Array.from({ length: dictionary.size + 1 }, (_, row) => row + NULL_CODE);
  const results = work({ type: 'string', codes: each, dictionary });
  const rows = new Uint32Array(codes.length);
  let entries = 0;
  for (let row = 0; row < rows.length; row++) {
    rows[row] = codes[row] - NULL_CODE;
    entries += results.offsets[rows[row] + 1] - results.offsets[rows[row]];
  }
  expectEntryCount(entries);
  return takeRows(results, rows);
}

const scratch = new Scratch();

export function tokenize(column: StringColumn, split: Splitter, minBytes = 0): TokensColumn {
  return oncePerText(column, (text) => {
    const entries = text.dictionary.spans();
    const offsets = new Uint32Array(text.codes.length + 1);
    let distinct: WordSet | undefined;
    let total = 0;
    for (let row = 0; row < text.codes.length; row++) {
      const code = text.codes[row];
      const { bytes, bounds, count } =
        code === NULL_CODE
          ? split(entries.bytes, 0, 0)
          : split(entries.bytes, entries.starts[code], entries.ends[code]);
      const codes = scratch.reserve(total + count);
      distinct ??= new WordSet(count + 1);
      for (let i = 0; i < count; i++) {
        if (bounds[i + 1] - bounds[i] > minBytes)
          codes[total++] = distinct.add(bytes, bounds[i] + 1, bounds[i + 1]);
      }
      offsets[row + 1] = total;
    }
    const dictionary = distinct ? Dictionary.ofUtf8(distinct.entries()) : Dictionary.ofStrings([]);
    return { type: 'tokens', offsets, codes: scratch.finish(total).slice(), dictionary };
  });
}
