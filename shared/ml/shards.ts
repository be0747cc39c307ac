import type { StepContext } from '../engine/flow/context.ts';
import { type ExampleSet, type Examples, examplesRef } from './examples.ts';

/** A value, its index, and that index renumbered. */
const ENTRY_BYTES = 16;
/** An offset, a label, a draw and a weight. */
const ROW_BYTES = 20;
const PARALLEL_READS = 8;

/** What training holds in memory for these examples. */
export function heldBytes({ rows, entries }: ExampleSet): number {
  return entries * ENTRY_BYTES + rows * ROW_BYTES;
}

export async function loadShards(
  set: ExampleSet,
  { work }: StepContext,
  ready = (shard: Examples) => shard,
): Promise<Examples[]> {
  const shards: Examples[] = [];
  while (shards.length < set.shards) {
    const length = Math.min(PARALLEL_READS, set.shards - shards.length);
    const reads = Array.from({ length }, (_, i) => work.get(examplesRef(set, shards.length + i)).then(ready));
    shards.push(...(await Promise.all(reads)));
  }
  return shards;
}

/** Shards `group * size` onwards, `size` of them, of which only one is held at a time. */
export async function* shardsOfGroup(set: ExampleSet, group: number, size: number, { work }: StepContext) {
  for (let shard = group * size; shard < Math.min((group + 1) * size, set.shards); shard++) {
    yield await work.scanning().get(examplesRef(set, shard));
  }
}

/** The same examples with each row's weight multiplied by a factor. Features are shared, not copied. */
export function reweighted<Shard extends Examples>(examples: Shard, factor: (row: number) => number): Shard {
  const weights = new Float64Array(examples.labels.length);
  for (let row = 0; row < weights.length; row++) weights[row] = (examples.weights?.[row] ?? 1) * factor(row);
  return { ...examples, weights };
}

/** A row weighs rows ÷ (classes × rows of its class) as much, so that all classes weigh alike. */
export function balanced(shard: Examples, { rows, strata }: Pick<ExampleSet, 'rows' | 'strata'>): Examples {
  const share = rows / strata.filter((count) => count > 0).length;
  return reweighted(shard, (row) => share / strata[shard.labels[row]]);
}
