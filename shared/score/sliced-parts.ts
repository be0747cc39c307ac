// A row group of wide vectors is read in slices. Parquet output copies it whole, so one step then scores them in turn.
import { type DriftCounts, mergeDriftCounts } from '../evaluate/drift.ts';
import type { Scores } from '../learn/classifier.ts';
import { mergeUnseen, type Unseen } from '../stages/unseen.ts';
import { sum } from '../sum.ts';
import { Table } from '../table/table.ts';
import type { Part, SlicedPart } from './parts.ts';
import type { PartRows } from './read-part.ts';

export interface ScoredSlice {
  rows: PartRows;
  scores: Scores;
  unseen: Unseen[];
  drift: DriftCounts;
}

/** Keeps no slice's columns, so the rows of a part that has slices come without any. */
export async function scoreInSlices(
  part: SlicedPart,
  score: (slice: Part) => Promise<ScoredSlice>,
): Promise<ScoredSlice> {
  if (!part.slices) return score(part);
  const scored: (Omit<ScoredSlice, 'rows'> & Pick<PartRows, 'labels'>)[] = [];
  for (const slice of part.slices) {
    const { rows, ...rest } = await score(slice);
    scored.push({ ...rest, labels: rows.labels });
  }
  const scoresOf = <Key extends keyof Scores>(key: Key) => scored.map(({ scores }) => scores[key]);
  const labels = scored.flatMap(({ labels }) => (labels ? [labels] : []));
  const bare = new Table(part.to);
  return {
    rows: { inputs: bare, own: bare, emptyLines: 0, labels: labels[0] && concat(Int32Array, labels) },
    scores: {
      rawPrediction: concat(Float64Array, scoresOf('rawPrediction')),
      probability: concat(Float64Array, scoresOf('probability')),
      prediction: concat(Int32Array, scoresOf('prediction')),
    },
    unseen: mergeUnseen(scored.map(({ unseen }) => unseen)),
    drift: mergeDriftCounts(scored.map(({ drift }) => drift)),
  };
}

function concat<Numbers extends Int32Array | Float64Array>(
  Kind: new (length: number) => Numbers,
  parts: readonly ArrayLike<number>[],
): Numbers {
  const all = new Kind(sum(parts.map(({ length }) => length)));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}
