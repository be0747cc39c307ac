// In-memory training cuts its shards into parts, which run side by side where the driver has threads. The parts
// are the same without threads, so that sums round alike.

import { copyBytes } from '../../bytes.ts';
import type { StepContext } from '../../engine/flow/context.ts';
import type { Step } from '../../engine/flow/flow.ts';
import type { ExampleSet, Examples } from '../examples.ts';
import type { Query, Sums } from '../losses/query.ts';
import { sumShards } from '../losses/sums.ts';
import { type FeatureStats, statsOfShards } from './feature-stats.ts';
import { type Layout, localizer } from './space.ts';

const PARTS = 4;

export interface Part {
  shards: Examples[];
}

/** Runs a step on each part of the shards. */
export function overParts<Rest, Result>(
  step: Step<Part & Rest, Result>,
  shards: readonly Examples[],
  rest: Rest,
  context: StepContext,
): Promise<Result[]> {
  const parts = Math.min(PARTS, shards.length);
  // The larger parts come first, so that two threads that take turns get equal work.
  const startOf = (part: number) =>
    part * Math.floor(shards.length / parts) + Math.min(part, shards.length % parts);
  const inputs = Array.from({ length: parts }, (_, part) => ({
    ...rest,
    shards: shards.slice(startOf(part), startOf(part + 1)),
  }));
  return context.onThreads?.(step, inputs) ?? Promise.all(inputs.map((input) => step.run(input, context)));
}

export async function statsOfPart({ shards, set }: Part & { set: ExampleSet }): Promise<FeatureStats> {
  return statsOfShards(shards, set);
}

export async function localizePart({
  shards,
  layout,
  isShared,
}: Part & { layout: Layout; isShared: boolean }): Promise<Examples[]> {
  return isShared
    ? shards.map(localizer(layout, SharedArrayBuffer)).map(inSharedMemory)
    : shards.map(localizer(layout));
}

export async function sumPart({ shards, query }: Part & { query: Query }): Promise<Sums> {
  return sumShards(shards, query);
}

/** Any other array would be copied each time that it is handed to a thread. */
export function inSharedMemory({ features, labels, weights, draws }: Examples): Examples {
  const { offsets, indices, values } = features;
  return {
    features: {
      ...features,
      offsets: shared(offsets, Uint32Array),
      indices: shared(indices, Int32Array),
      values: values instanceof Uint8Array ? shared(values, Uint8Array) : shared(values, Float64Array),
    },
    labels: shared(labels, Int32Array),
    weights: weights && shared(weights, Float64Array),
    draws: shared(draws, Uint32Array),
  };
}

function shared<Numbers extends Uint8Array | Uint32Array | Int32Array | Float64Array>(
  array: Numbers,
  Type: new (buffer: SharedArrayBuffer) => Numbers,
): Numbers {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const copy = new Type(new SharedArrayBuffer(array.byteLength));
  copyBytes(array, copy);
  return copy;
}
