// Which of a run's test rows an earlier model did not train on.

import { sum } from '../../sum.ts';
import { DRAW_RANGE, mix } from '../prepare/draw.ts';
import type { LabelledSample } from '../profile/sample.ts';
import { countKeys, endOfKey, isTestIn, type KeySample, keyIn, labelIn, rowsWith } from './key-sample.ts';
import { KEY_RANGE, rowKeys } from './row-keys.ts';
import type { TrainingRows } from './training-rows.ts';

/** Where this share of the rows has a key to itself, a match is taken for the same row. */
const MOSTLY_UNIQUE = 0.95;
/** With fewer rows expected to be new, their absence shows nothing. */
const FEWEST_NEW_ROWS = 25;
const FEWEST_KEYS = 200;
const NOTICEABLE_SHARE = 0.02;

/** A run's rows, keyed as the earlier model's were, and with labels encoded as its were. */
export interface Overlap {
  /** For each key: the rows that have one of the earlier model's keys. */
  matches: KeySample[];
  /** For each key: how many rows were looked up. */
  lookedUp: number[];
  /** Test rows that could be looked up, with the run's own encoding of labels. */
  sample: LabelledSample;
}

export interface KeyedSample {
  /** The sample's columns as the earlier model took them. */
  table: LabelledSample['table'];
  /** The code of each row's label, as the earlier model would have encoded it. */
  labels: Int32Array;
}

interface Evidence {
  earlier: KeySample;
  now: KeySample;
  keys: Uint32Array;
  isUnique: boolean;
  /** The share of today's rows that the earlier model had too; undefined where repeats by chance hide it. */
  shared?: number;
}

/** Many rows of few values leave a record with too few keys to speak for the rest. */
export function isRepresentative({ samples: [whole] }: TrainingRows): boolean {
  return whole.limit === KEY_RANGE || countKeys(whole) >= FEWEST_KEYS;
}

/** Rows of the sample, or 'all' if the earlier model trained on none of the run's test rows. */
export function unseenRows(
  { samples }: TrainingRows,
  { matches, lookedUp }: Overlap,
  { table, labels }: KeyedSample,
  hadCopies: boolean,
): Uint32Array | 'all' {
  if (!hadCopies && trainsOnAll(samples[0], matches[0])) return 'all';
  const byKey = rowKeys(table).map((keys, at): Evidence => {
    const { isUnique, shared } = weigh(samples[at], matches[at], lookedUp[at]);
    return {
      earlier: samples[at],
      now: matches[at],
      keys,
      isUnique: isUnique || (hadCopies && at === 0),
      shared,
    };
  });
  if (byKey[0].shared === 0 && byKey.every(({ shared }) => !shared)) return 'all';

  // After a correction, a key that leaves the corrected columns out finds more of the rows.
  const best = byKey.reduce((a, b) => ((b.shared ?? 0) > (a.shared ?? 0) + NOTICEABLE_SHARE ? b : a));
  const telling = byKey.filter((evidence) => evidence === best || evidence.isUnique);
  return Uint32Array.from(labels.keys()).filter((row) => {
    const draw = (mix(row + 1) >>> 0) / DRAW_RANGE;
    return (
      best.keys[row] < best.earlier.limit &&
      telling.every((evidence) => chanceOfTraining(evidence, evidence.keys[row], labels[row]) <= draw)
    );
  });
}

/** Whether all the earlier training rows are training rows again, as when files are added and the split stays. */
function trainsOnAll(earlier: KeySample, now: KeySample): boolean {
  return earlier.entries.every(
    (entry, at) => isTestIn(entry) || rowsWith(now, keyIn(entry), labelIn(entry)).train >= earlier.counts[at],
  );
}

/** Good and Turing: a fresh row has a new key about as often as an earlier row had a key to itself. */
function weigh(earlier: KeySample, now: KeySample, lookedUp: number): { isUnique: boolean; shared?: number } {
  const { entries, counts } = earlier;
  let singles = 0;
  for (let at = 0, end = 0; at < entries.length; at = end) {
    end = endOfKey(entries, at);
    if (end === at + 1 && counts[at] === 1) singles++;
  }
  const rows = sum(counts);
  const isUnique = singles >= MOSTLY_UNIQUE * rows;
  const expected = (lookedUp * singles) / rows;
  if (!(expected >= FEWEST_NEW_ROWS)) return { isUnique };
  const missing = expected - (lookedUp - sum(now.counts));
  const deviation = Math.sqrt(expected * (1 - singles / rows) * (1 + (2 * lookedUp) / rows));
  return { isUnique, shared: missing > Math.min(3 * deviation, expected / 4) ? missing / expected : 0 };
}

/**
 * Rows that are alike can't be told apart, so each has the same chance of being one of those trained on. To leave out
 * every match would leave only rare rows, or none.
 */
function chanceOfTraining({ earlier, now, isUnique }: Evidence, key: number, label: number): number {
  const total = ({ train, test }: { train: number; test: number }) => train + test;
  const anyLabel = rowsWith(earlier, key);
  // A lone row stays the same row when its label is corrected.
  if (isUnique || (total(anyLabel) === 1 && total(rowsWith(now, key)) === 1))
    return Math.min(1, anyLabel.train);
  const before = rowsWith(earlier, key, label);
  return before.train / Math.max(1, total(before), total(rowsWith(now, key, label)));
}
