// What is noted of each shard's examples, to describe them all as a set.

import { countCodes } from '../data/table/codes.ts';
import { quote, UserError } from '../errors.ts';
import { type ExampleSet, type Examples, strataOf } from '../ml/examples.ts';
import { labelMoments, mergeLabelMoments } from '../ml/label-moments.ts';
import { sum } from '../sum.ts';
import type { Target } from '../tasks/prediction.ts';
import { taskOf } from '../tasks/registry.ts';
import type { Design } from './fit-stages.ts';

export type ExampleCounts = Pick<ExampleSet, 'strata' | 'labels' | 'entries'>;

export function countExamples(examples: Examples, target: Target): ExampleCounts {
  const strata = taskOf(target).labelNames(target).length || 1;
  return {
    strata: [...countCodes(strataOf(examples), strata).subarray(1)],
    labels: labelMoments(examples.labels),
    entries: examples.features.values.length,
  };
}

export function mergeCounts(parts: readonly ExampleCounts[]): ExampleCounts {
  return {
    strata: parts[0].strata.map((_, index) => sum(parts.map(({ strata }) => strata[index]))),
    labels: mergeLabelMoments(parts.map(({ labels }) => labels)),
    entries: sum(parts.map(({ entries }) => entries)),
  };
}

export function exampleSet(
  { key }: Pick<ExampleSet, 'key'>,
  { strata, entries, labels }: ExampleCounts,
  { shards, numFeatures, arities, binaries }: Design,
): ExampleSet {
  return { key, shards, rows: sum(strata), entries, numFeatures, arities, binaries, strata, labels };
}

/** Refuses one that has lost all rows of some stratum. */
export function trainingSet(
  name: Pick<ExampleSet, 'key'>,
  counts: ExampleCounts,
  design: Design,
): ExampleSet {
  const set = exampleSet(name, counts, design);
  const lost = set.strata.indexOf(0);
  if (lost < 0) return set;
  const { target } = design;
  const which = set.rows === 0 ? '' : ` with the label ${quote(taskOf(target).labelNames(target)[lost])}`;
  throw new UserError(
    'no-rows',
    `The stages dropped every training row${which}. Look at each handleInvalid: skip and WHERE.`,
  );
}
