import { readPartitions } from '../../data/source/partitions.ts';
import type { SourceRequest } from '../../data/source/plan.ts';
import type { StepContext } from '../../engine/flow/context.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import { sum } from '../../sum.ts';

/** As much CSV as makes two shards. Sharing so little between instances would take longer than it saves. */
const SMALL_SHARDS = 2.5;
/** Each file takes several requests to storage, however small it is. Spark writes 200 by default. */
const MOST_FILES = 256;

export async function isSmallJob(
  request: Ref<SourceRequest>,
  { work, sizing }: StepContext,
): Promise<boolean> {
  const { kept } = readPartitions(await work.get(request));
  return kept.length <= MOST_FILES && sum(kept.map(({ size }) => size)) <= SMALL_SHARDS * sizing.shardBytes;
}
