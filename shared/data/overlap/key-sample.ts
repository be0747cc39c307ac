// A sample of rows by their key, not by chance: it has every copy of a row or none, in any data that holds the row.
import { countBelow } from '../profile/distribution.ts';
import { hashText } from './column-hashes.ts';

/** A key with more rows than this is a common value. A large sample forgets its files. */
export const MOST_COPIES = 128;
const MANY_ENTRIES = 65_536;

/** An entry packs a key, 16 bits of the file's name, 4 bits of the label and a bit for a test row. */
const PER_KEY = 2 ** 21;
const PER_FILE = 32;
const FILES = PER_KEY / PER_FILE;
const LABELS = PER_FILE / 2;

export const entryOf = (key: number, tag: number) => key * PER_KEY + tag;
export const tagOf = (file: number, label: number, isTest: boolean) =>
  file * PER_FILE + labelCode(label) * 2 + Number(isTest);
const labelCode = (label: number) => label & (LABELS - 1);
export const fileCode = (role: string, path: string) => hashText(`${role} ${path}`) & (FILES - 1);

export const keyIn = (entry: number) => Math.floor(entry / PER_KEY);
export const tagIn = (entry: number) => entry - keyIn(entry) * PER_KEY;
export const fileIn = (entry: number) => Math.floor(tagIn(entry) / PER_FILE);
export const labelIn = (entry: number) => labelCode(tagIn(entry) >> 1);
export const isTestIn = (entry: number) => (tagIn(entry) & 1) === 1;

/** How many rows there are of each entry whose key is below `limit`. */
export interface KeySample {
  limit: number;
  /** Ascending. */
  entries: Float64Array;
  counts: Uint32Array;
}

/** Counts entries. With `weights`, each stands for that many rows. */
export function countEntries(limit: number, entries: Float64Array, weights?: Uint32Array): KeySample {
  const sorted = entries.toSorted();
  const counts = new Uint32Array(sorted.length);
  let size = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (size === 0 || sorted[i] !== sorted[size - 1]) sorted[size++] = sorted[i];
    if (!weights) counts[size - 1]++;
  }
  const distinct = sorted.slice(0, size);
  if (weights)
    for (let i = 0; i < entries.length; i++) counts[countBelow(distinct, entries[i])] += weights[i];
  return { limit, entries: distinct, counts: counts.slice(0, size) };
}

/** The parts have one limit. */
export function mergeKeys(parts: readonly KeySample[]): KeySample {
  const [{ limit }] = parts;
  const size = parts.reduce((total, part) => total + part.entries.length, 0);
  const [entries, counts] = [new Float64Array(size), new Uint32Array(size)];
  let at = 0;
  for (const part of parts) {
    entries.set(part.entries, at);
    counts.set(part.counts, at);
    at += part.entries.length;
  }
  const merged = countEntries(limit, entries, counts);
  return size > MANY_ENTRIES ? withoutFiles(merged, MOST_COPIES + 1) : merged;
}

/** Forgets the files of each key that has more than `rows` rows. */
export function withoutFiles(sample: KeySample, rows = 0): KeySample {
  const { limit, entries, counts } = sample;
  let changed: Float64Array | undefined;
  for (let start = 0, end = 0; start < entries.length; start = end) {
    end = endOfKey(entries, start);
    let size = 0;
    for (let at = start; at < end; at++) size += counts[at];
    if (size <= rows || fileIn(entries[end - 1]) === 0) continue;
    changed ??= entries.slice();
    for (let at = start; at < end; at++) changed[at] -= fileIn(entries[at]) * PER_FILE;
  }
  return changed ? countEntries(limit, changed, counts) : sample;
}

export function keysBelow({ entries, counts }: KeySample, limit: number): KeySample {
  const end = countBelow(entries, entryOf(limit, 0));
  return { limit, entries: entries.subarray(0, end), counts: counts.subarray(0, end) };
}

/** Where the entries that share the key of the one at `start` end. */
export function endOfKey(entries: Float64Array, start: number): number {
  const next = entryOf(keyIn(entries[start]) + 1, 0);
  let end = start + 1;
  while (end < entries.length && entries[end] < next) end++;
  return end;
}

export function countKeys({ entries }: KeySample): number {
  let keys = 0;
  for (let at = 0; at < entries.length; at = endOfKey(entries, at)) keys++;
  return keys;
}

export function hasKey({ entries }: KeySample, key: number): boolean {
  return keyIn(entries[countBelow(entries, entryOf(key, 0))]) === key;
}

/** The training and test rows that have a key and, if one is given, a label's code. */
export function rowsWith({ entries, counts }: KeySample, key: number, label?: number) {
  const rows = { train: 0, test: 0 };
  for (let at = countBelow(entries, entryOf(key, 0)); keyIn(entries[at]) === key; at++) {
    if (label === undefined || labelIn(entries[at]) === labelCode(label))
      rows[isTestIn(entries[at]) ? 'test' : 'train'] += counts[at];
  }
  return rows;
}
