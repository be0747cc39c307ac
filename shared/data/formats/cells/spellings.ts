import type { InputField } from './field.ts';

/** A few fixed words, looked up on bytes. */
export class Spellings {
  /** Whether a word, like -999, might pass for a number or a date. */
  readonly hasNumbers: boolean;
  private readonly wordsByFirstByte = new Map<number, Uint8Array[]>();
  /** For each first byte, a bit for each length (modulo 32) that a word has: most cells fail here. */
  private readonly lengths = new Int32Array(256);

  constructor(readonly texts: readonly string[]) {
    this.hasNumbers = texts.some((text) => /^-?\d/.test(text));
    const encoder = new TextEncoder();
    for (const word of texts.filter((text) => text !== '').map((text) => encoder.encode(text))) {
      this.lengths[word[0]] |= 1 << word.length;
      this.wordsByFirstByte.set(word[0], [...(this.wordsByFirstByte.get(word[0]) ?? []), word]);
    }
  }

  has(bytes: Uint8Array, start: number, end: number): boolean {
    return (this.lengths[bytes[start]] & (1 << (end - start))) !== 0 && this.search(bytes, start, end);
  }

  private search(bytes: Uint8Array, start: number, end: number): boolean {
    for (const word of this.wordsByFirstByte.get(bytes[start]) ?? []) {
      if (word.length === end - start && startsWith(bytes, start, word)) return true;
    }
    return false;
  }
}

export function startsWith(bytes: Uint8Array, start: number, word: Uint8Array): boolean {
  for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word[i]) return false;
  return true;
}

/** The words in lower case, in upper case and with a capital. */
export function inEachCase(...words: string[]): Spellings {
  const capitalized = (word: string) => word[0].toUpperCase() + word.slice(1);
  return new Spellings(words.flatMap((word) => [word, word.toUpperCase(), capitalized(word)]));
}

// Stored models rely on both lists: a change would alter how they read requests.
export const TEXT_NULLS = new Spellings('NA N/A n/a #N/A <NA> NULL null (null) \\N NaN nan'.split(' '));

/** Among numbers, dates or booleans these too mean "missing"; among words they may be a category. */
export const VALUE_NULLS = new Spellings([
  ...TEXT_NULLS.texts,
  ...'na N.A. n.a. Null None none NONE nil NAN NaT - -- – — ? . #NULL! #DIV/0! #VALUE! #NUM! #REF!'.split(
    ' ',
  ),
]);

export const NO_NULLS = new Spellings([]);

export function nullSpellings({ type, reading, textRules }: InputField): Spellings {
  if (textRules) return new Spellings(textRules.nulls);
  if (reading?.nullValues) return new Spellings(reading.nullValues);
  if (type !== 'string') return VALUE_NULLS;
  return reading ? TEXT_NULLS : NO_NULLS;
}
