import type { Sizing } from '../engine/flow/context.ts';
import { MIB } from '../limits.ts';
import type { ExampleSet } from './examples.ts';
import { heldBytes } from './shards.ts';

/** Summing a shard takes less time than starting a step, so a step takes neighbouring shards up to this much. */
const GROUP_BYTES = 64 * MIB;
const MAX_GROUP_SHARDS = 32;
const SAMPLE_BYTES = 32 * MIB;
/** The share of memory that a group, or the sample, may take. */
const MEMORY_SHARE = 1 / 3;
/**
 * The step that fits a sample also holds it as it came. However little memory is set, it may have what Node itself
 * takes several times over, since the model would follow the noise of a smaller sample.
 */
const FITTED_SAMPLE = { memoryShare: 1 / 2, leastBytes: 32 * MIB };

/** How a pass over shards that don't fit in memory is cut up. */
export interface RoundPlan {
  groups: number;
  groupSize: number;
  sampleRows: number;
  /** How many rows a step can fit a model to. It may be more than there are. */
  heldRows: number;
}

/** `held` is what all the rows would take, in the form that the fit keeps them in. */
export function planRounds(
  set: ExampleSet,
  { memoryBytes }: Sizing,
  sampleBytes = SAMPLE_BYTES,
  held = heldBytes(set),
): RoundPlan {
  const shareOfData = (bytes: number) => Math.min(bytes, MEMORY_SHARE * memoryBytes) / held;
  const groupSize = Math.min(
    Math.max(1, Math.floor(set.shards * shareOfData(GROUP_BYTES))),
    MAX_GROUP_SHARDS,
  );
  return {
    groups: Math.ceil(set.shards / groupSize),
    groupSize,
    sampleRows: Math.floor(set.rows * shareOfData(sampleBytes)),
    heldRows: Math.ceil(
      (set.rows * Math.max(FITTED_SAMPLE.memoryShare * memoryBytes, FITTED_SAMPLE.leastBytes)) / held,
    ),
  };
}
