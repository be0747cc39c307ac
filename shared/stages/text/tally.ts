// Counts of distinct words or categories: the summary behind StringIndexer and CountVectorizer.

import { Dictionary, type Utf8Entries } from '../../data/table/dictionary.ts';
import type { UserError } from '../../errors.ts';
import { WordSet } from './word-set.ts';

export interface Tally {
  words: Utf8Entries;
  /** One or more kinds of count, each with an item for every word. */
  counts: Float64Array[];
}

export interface TallyLimit {
  words: number;
  exceeded(): UserError;
}

/** A part may list a word twice. */
export function mergeTallies(parts: readonly Tally[], limit: TallyLimit): Tally {
  const distinct = new WordSet();
  const renumbered = parts.map(({ words }) => {
    const codes = distinct.addAll(words);
    if (distinct.size > limit.words) throw limit.exceeded();
    return codes;
  });
  const counts = parts[0].counts.map((_, kind) => {
    const sums = new Float64Array(distinct.size);
    renumbered.forEach((codes, part) => {
      const added = parts[part].counts[kind];
      for (let i = 0; i < codes.length; i++) sums[codes[i]] += added[i];
    });
    return sums;
  });
  return { words: distinct.entries(), counts };
}

/** Spark orders labels as UTF-8 and a vocabulary as UTF-16, where U+E000 to U+FFFF come last. */
type Collation = 'utf8' | 'utf16';

/** Compares codes by their words. */
export function alphabetically({ words }: Tally, collation: Collation): (a: number, b: number) => number {
  const { bytes, offsets } = words;
  const rank = (byte: number) =>
    collation === 'utf16' && (byte === 0xee || byte === 0xef) ? byte + 0x100 : byte;
  return (a, b) => {
    let i = offsets[a];
    let j = offsets[b];
    for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) {
      if (bytes[i] !== bytes[j]) return rank(bytes[i]) - rank(bytes[j]);
    }
    return offsets[a + 1] - i - (offsets[b + 1] - j);
  };
}

/** The codes of up to `most` accepted words, by falling first count and then alphabetically. */
export function mostFrequent(
  tally: Tally,
  most: number,
  collation: Collation,
  accept: (code: number) => boolean,
): number[] {
  const [counts] = tally.counts;
  const accepted = counts.filter((count, code) => count > 0 && accept(code));
  const least = accepted.length > most ? accepted.sort()[accepted.length - most] : 1;
  const codes: number[] = [];
  for (let code = 0; code < counts.length; code++)
    if (counts[code] >= least && accept(code)) codes.push(code);
  const byWord = alphabetically(tally, collation);
  return codes.sort((a, b) => counts[b] - counts[a] || byWord(a, b)).slice(0, most);
}

export function wordsAt({ words }: Tally, codes: readonly number[]): string[] {
  const dictionary = Dictionary.ofUtf8(words);
  return codes.map((code) => dictionary.get(code));
}
