// In-memory training cuts its shards into parts, which run side by side where the driver has threads. The parts
// are the same without threads, so that sums round alike.

import type { ExampleSet, Examples } from '../examples.ts';
import { sumShards } from '../losses/loss.ts';
import type { Query } from '../losses/sums.ts';
import { inSharedMemory } from '../shared-memory.ts';
import type { FitContext } from '../trainer.ts';
import type { Fit } from '../training.ts';
import { statsOfShards } from './feature-stats.ts';
import type { LinearModel } from './linear-model.ts';
import type { LinearParams } from './problem.ts';
import { lossFor } from './problem.ts';
import type { Layout } from './space.ts';
import { localizer } from './space.ts';

const PARTS = 4;

interface Part {
  shards: Examples[];
}

export function partsOf(model: LinearModel) {
  return {
    stats: ({ shards, examples }: Part & { examples: ExampleSet }) => statsOfShards(shards, examples),
    localize: ({ shards, layout, isShared }: Part & { layout: Layout; isShared: boolean }) =>
      isShared
        ? shards.map(localizer(layout, SharedArrayBuffer)).map(inSharedMemory)
        : shards.map(localizer(layout)),
    sum: ({
      shards,
      query,
      ...fit
    }: Part & Pick<Fit<LinearParams>, 'examples' | 'params'> & { query: Query }) =>
      sumShards(lossFor(model.objective(fit), query), shards, query),
  };
}

type Parts = ReturnType<typeof partsOf>;

export function overParts<Name extends keyof Parts>(
  name: Name,
  shards: readonly Examples[],
  rest: Omit<Parameters<Parts[Name]>[0], 'shards'>,
  context: FitContext,
): Promise<ReturnType<Parts[Name]>[]> {
  const parts = Math.min(PARTS, shards.length);
  // The larger parts come first, so that two threads that take turns get equal work.
  const startOf = (part: number) =>
    part * Math.floor(shards.length / parts) + Math.min(part, shards.length % parts);
  const inputs = Array.from({ length: parts }, (_, part) => ({
    ...rest,
    shards: shards.slice(startOf(part), startOf(part + 1)),
  }));
  return context.spread(name, inputs) as Promise<ReturnType<Parts[Name]>[]>;
}
