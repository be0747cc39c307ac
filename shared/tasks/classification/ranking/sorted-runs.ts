// An external sort. Scores that outgrow a summary are stored as sorted runs; a band of scores is then read
// from every run by byte range, so no step holds more than a band.
import { digest } from '../../../engine/flow/digest.ts';
import type { WorkStore } from '../../../engine/flow/work-store.ts';
import { GROUP_WIDTH, type Groups, joined, mergeGroups } from './groups.ts';
import type { RowCounts } from './rank-sums.ts';

/** As stored: the score, and two counts of 32 bits, which suffice for what one step has sorted. */
const GROUP_BYTES = 16;
const READS_AT_ONCE = 16;

export interface SortedRun {
  path: string;
  etag: string;
  groups: number;
  /** Group number `i * stride` has fence `i`: its score, and how many rows of the run score lower. */
  stride: number;
  fences: { scores: Float64Array; positives: Float64Array; negatives: Float64Array };
}

/** The scores from `low` up to but without `high`. The last band has no `high`. */
export interface Band {
  low: number;
  high?: number;
}

/** `origin` is the same exactly where the groups are. */
export async function storeRun(groups: Groups, origin: unknown, work: WorkStore): Promise<SortedRun> {
  const path = `${work.prefix}evaluate/runs/${digest(origin)}`;
  const { etag } = await writeOnce(path, packed(groups), work);
  const count = groups.length / GROUP_WIDTH;
  const stride = Math.ceil(Math.sqrt(count));
  const column = () => new Float64Array(Math.ceil(count / stride));
  const fences = { scores: column(), positives: column(), negatives: column() };
  for (let group = 0, positives = 0, negatives = 0; group < count; group++) {
    if (group % stride === 0) {
      fences.scores[group / stride] = groups[group * GROUP_WIDTH];
      fences.positives[group / stride] = positives;
      fences.negatives[group / stride] = negatives;
    }
    positives += groups[group * GROUP_WIDTH + 1];
    negatives += groups[group * GROUP_WIDTH + 2];
  }
  return { path, etag, groups: count, stride, fences };
}

/** Readers are pinned to the ETag, so a step that runs again must leave the first copy alone. */
async function writeOnce(path: string, bytes: Uint8Array, { blobs }: WorkStore): Promise<{ etag: string }> {
  try {
    return await blobs.write(path, [bytes], { ifMatch: null });
  } catch (error) {
    const stored = await blobs.stat(path);
    if (!stored) throw error;
    return stored;
  }
}

/** Bands that cover every score, each with about `groupsPerBand` groups of the runs. */
export function planBands(runs: readonly SortedRun[], groupsPerBand: number): Band[] {
  const fences = joined(runs.map((run) => run.fences.scores)).toSorted();
  const widestStride = runs.reduce((widest, run) => Math.max(widest, run.stride), 1);
  const fencesPerBand = Math.ceil(groupsPerBand / widestStride);
  const lows = new Set([Number.NEGATIVE_INFINITY]);
  for (let i = fencesPerBand; i < fences.length; i += fencesPerBand) lows.add(fences[i]);
  return [...lows].map((low, i, all) => ({ low, high: all[i + 1] }));
}

export async function readBand(
  runs: readonly SortedRun[],
  band: Band,
  work: WorkStore,
): Promise<{ groups: Groups; below: RowCounts }> {
  const parts: Groups[] = [];
  const below = { positives: 0, negatives: 0 };
  for (let first = 0; first < runs.length; first += READS_AT_ONCE) {
    const reads = runs.slice(first, first + READS_AT_ONCE).map((run) => readSlice(run, band, work));
    for (const slice of await Promise.all(reads)) {
      parts.push(slice.groups);
      below.positives += slice.positives;
      below.negatives += slice.negatives;
    }
  }
  return { groups: mergeGroups(parts), below };
}

/** The run's groups in the band, and how many of its rows score lower. */
async function readSlice(run: SortedRun, { low, high }: Band, work: WorkStore) {
  const { fences, stride } = run;
  const isBelowHigh = (score: number) => high === undefined || score < high;
  const first = Math.max(
    0,
    fences.scores.findLastIndex((score) => score <= low),
  );
  const end = Math.min(run.groups, (fences.scores.findLastIndex(isBelowHigh) + 1) * stride);
  if (end === 0) return { groups: new Float64Array(), positives: 0, negatives: 0 };
  const bytes = await work.blobs.readRange(
    run.path,
    run.etag,
    first * stride * GROUP_BYTES,
    end * GROUP_BYTES,
  );
  const groups = unpacked(bytes);
  let positives = fences.positives[first];
  let negatives = fences.negatives[first];
  let from = 0;
  let to = groups.length;
  for (; from < to && groups[from] < low; from += GROUP_WIDTH) {
    positives += groups[from + 1];
    negatives += groups[from + 2];
  }
  while (to > from && !isBelowHigh(groups[to - GROUP_WIDTH])) to -= GROUP_WIDTH;
  return { groups: groups.subarray(from, to), positives, negatives };
}

function packed(groups: Groups): Uint8Array {
  const view = new DataView(new ArrayBuffer((groups.length / GROUP_WIDTH) * GROUP_BYTES));
  for (let at = 0, byte = 0; at < groups.length; at += GROUP_WIDTH, byte += GROUP_BYTES) {
    view.setFloat64(byte, groups[at], true);
    view.setUint32(byte + 8, groups[at + 1], true);
    view.setUint32(byte + 12, groups[at + 2], true);
  }
  return new Uint8Array(view.buffer);
}

function unpacked(bytes: Uint8Array): Groups {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const groups = new Float64Array((bytes.length / GROUP_BYTES) * GROUP_WIDTH);
  for (let at = 0, byte = 0; at < groups.length; at += GROUP_WIDTH, byte += GROUP_BYTES) {
    groups[at] = view.getFloat64(byte, true);
    groups[at + 1] = view.getUint32(byte + 8, true);
    groups[at + 2] = view.getUint32(byte + 12, true);
  }
  return groups;
}
