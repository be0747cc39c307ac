import { drawForRows, rowsDrawnBelow } from '../data/prepare/draw.ts';
import type { Labels } from '../data/prepare/labels.ts';
import { concatLabels, knownRows, takeLabels } from '../data/prepare/labels.ts';
import type { PreparedRows } from '../data/prepare/prepare.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { Role } from '../data/source/plan.ts';
import type { ScalarColumn } from '../data/table/column.ts';
import { concatTables } from '../data/table/concat.ts';
import { compactTable } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Target } from '../tasks/prediction.ts';
import { taskOf } from '../tasks/registry.ts';
import { loadPrepared, type PreparedShard } from './prepared-shards.ts';
import type { Reviewed } from './review.ts';

export type EncodeLabels = (label: ScalarColumn) => Labels;

export async function labelEncoder(target: Target): Promise<EncodeLabels> {
  const { encode } = await taskOf(target).training();
  return (label) => encode(label, target);
}

export function sampleShard(
  shard: PreparedShard,
  role: Role,
  reviewed: Reviewed,
  encode: EncodeLabels,
): LabelledSample {
  const { below } = rowsDrawnBelow(overviewDraws(shard, role), reviewed.sampleRates[role]);
  return labelledSample(shard[role], below, encode);
}

export function overviewDraws(shard: PreparedShard, role: Role): Uint32Array {
  return drawForRows({ purpose: 'overview', seed: 0, file: shard.file }, shard[role].numbers);
}

/** Those of the rows whose label the task can encode. */
export function labelledSample(
  { table, label }: PreparedRows,
  rows: Uint32Array,
  encode: EncodeLabels,
): LabelledSample {
  const labels = encode(takeRows(label, rows));
  const known = knownRows(labels);
  return {
    table: compactTable(table.take(known ? known.map((at) => rows[at]) : rows)),
    labels: known ? takeLabels(labels, known) : labels,
  };
}

export function mergeSamples(parts: readonly LabelledSample[]): LabelledSample {
  return {
    table: concatTables(parts.map(({ table }) => table)),
    labels: concatLabels(parts.map(({ labels }) => labels)),
  };
}

export const sampleTrainingRows: PassWork<Ref<Reviewed>, LabelledSample> = {
  async map(ref, index, context) {
    const reviewed = await context.work.get(ref);
    const shard = await loadPrepared(reviewed, index, context);
    return sampleShard(shard, 'train', reviewed, await labelEncoder(reviewed.target));
  },
  merge: mergeSamples,
};
