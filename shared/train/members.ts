// The features of a learner that has members. Its vector may end with some that its base learner does not read, and
// each side then gets examples of its own, so that it is trained exactly as it would be alone.

import type { WorkStore } from '../engine/flow/work-store.ts';
import { baseOf } from '../learners/registry.ts';
import { type ExampleSet, type Examples, examplesRef } from '../ml/examples.ts';
import type { MemberSets } from '../ml/selector.ts';
import { sliceFeatures } from '../ml/slice-features.ts';
import { baseStages } from './base-stages.ts';
import type { Design } from './fit-stages.ts';

const sideKey = ({ key }: Pick<ExampleSet, 'key'>, side: keyof MemberSets) => ({ key: `${key}.${side}` });

/** The design that the base learner would have alone. Any other learner's stays as it is. */
export function baseDesign(design: Design): Design {
  const { pipeline, baseFeatures: numFeatures = design.numFeatures } = design;
  return {
    ...design,
    pipeline: { ...pipeline, learner: baseOf(pipeline.learner) },
    stages: baseStages(design),
    numFeatures,
    arities: aritiesWithin(design, 0, numFeatures),
    baseFeatures: undefined,
  };
}

function aritiesWithin({ arities = {} }: Pick<ExampleSet, 'arities'>, from: number, to: number) {
  const within = Object.entries(arities).filter(([feature]) => +feature >= from && +feature < to);
  return Object.fromEntries(within.map(([feature, arity]) => [+feature - from, arity]));
}

/** Stores these sides of one shard's examples. Gives how many entries the base learner's side has. */
export async function storeSides(
  examples: Examples,
  { set, shard, sides }: { set: Pick<ExampleSet, 'key'>; shard: number; sides: (keyof MemberSets)[] },
  { baseFeatures, numFeatures }: Design,
  work: WorkStore,
): Promise<number> {
  let baseEntries = examples.features.values.length;
  if (baseFeatures === undefined) return baseEntries;
  // One at a time, since each is a copy.
  for (const side of sides) {
    const [from, to] = side === 'base' ? [0, baseFeatures] : [baseFeatures, numFeatures];
    const slice = sliceFeatures(examples, from, to);
    if (side === 'base') baseEntries = slice.features.values.length;
    await work.put(examplesRef(sideKey(set, side), shard), slice);
  }
  return baseEntries;
}

export function memberSets(set: ExampleSet, baseEntries: number, { baseFeatures }: Design): MemberSets {
  if (baseFeatures === undefined) return { base: set, others: set };
  const side = (name: keyof MemberSets, from: number, to: number, entries: number): ExampleSet => ({
    ...set,
    ...sideKey(set, name),
    entries,
    numFeatures: to - from,
    arities: aritiesWithin(set, from, to),
    binaries: undefined,
  });
  return {
    base: side('base', 0, baseFeatures, baseEntries),
    others: side('others', baseFeatures, set.numFeatures, set.entries - baseEntries),
  };
}
