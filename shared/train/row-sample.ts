import { drawForRows, rowsDrawnBelow } from '../data/prepare/draw.ts';
import type { PreparedRows } from '../data/prepare/prepare.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { Role } from '../data/source/plan.ts';
import { concatTables } from '../data/table/concat.ts';
import { compactTable } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { classIndices, NO_CLASS } from '../tasks/classification/classes.ts';
import { loadPrepared, type PreparedShard } from './prepared-shards.ts';
import type { Reviewed } from './review.ts';

export function sampleShard(shard: PreparedShard, role: Role, reviewed: Reviewed): LabelledSample {
  const { below } = rowsDrawnBelow(overviewDraws(shard, role), reviewed.sampleRates[role]);
  return labelledSample(shard[role], below, reviewed);
}

export function overviewDraws(shard: PreparedShard, role: Role): Uint32Array {
  return drawForRows({ purpose: 'overview', seed: 0, file: shard.file }, shard[role].numbers);
}

/** Those of the rows that have a class. */
export function labelledSample(
  { table, label }: PreparedRows,
  rows: Uint32Array,
  { classes }: Reviewed,
): LabelledSample {
  const labels = classIndices(takeRows(label, rows), classes);
  return {
    table: compactTable(table.take(rows.filter((_, i) => labels[i] !== NO_CLASS))),
    labels: labels.filter((index) => index !== NO_CLASS),
  };
}

export function mergeSamples(parts: readonly LabelledSample[]): LabelledSample {
  return {
    table: concatTables(parts.map(({ table }) => table)),
    labels: Int32Array.from(parts.flatMap(({ labels }) => [...labels])),
  };
}

export const sampleTrainingRows: PassWork<Ref<Reviewed>, LabelledSample> = {
  async map(ref, index, context) {
    const reviewed = await context.work.get(ref);
    return sampleShard(await loadPrepared(reviewed, index, context), 'train', reviewed);
  },
  merge: mergeSamples,
};
