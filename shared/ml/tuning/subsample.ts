// Where the features don't fit in memory, or there are far more rows than needed, tuning uses a subsample.

import type { Sizing } from '../../engine/flow/context.ts';
import type { PassWork } from '../../engine/flow/pass.ts';
import type { ExampleSet, Examples } from '../examples.ts';
import { planRounds, type RoundPlan } from '../round-plan.ts';
import { drawSample, joinExamples, sampleFractions } from '../sample.ts';
import { heldBytes, shardsOfGroup } from '../shards.ts';
import type { TuneOptions } from '../training.ts';

/** However little memory there is, a smaller sample would choose by chance. */
const MIN_ROWS = 1000;
/** With this many rows the penalty hardly matters, so the automatic grid asks for no more. */
const AMPLE = { rows: 50_000, rowsPerFeature: 200 };

export function planSubsample(
  examples: ExampleSet,
  { grid }: TuneOptions,
  sizing: Sizing,
  sampleRows?: number,
): RoundPlan | undefined {
  const plan = planRounds(examples, sizing, sizing.memoryBytes);
  if (sampleRows !== undefined) return { ...plan, sampleRows };
  const ample =
    grid === 'auto' ? Math.max(AMPLE.rows, AMPLE.rowsPerFeature * examples.numFeatures) : Infinity;
  if (heldBytes(examples) <= sizing.memoryBytes && examples.rows <= 2 * ample) return undefined;
  return { ...plan, sampleRows: Math.min(Math.max(plan.sampleRows, MIN_ROWS), ample) };
}

export const sampling: PassWork<{ examples: ExampleSet; plan: RoundPlan }, Examples> = {
  async map({ examples, plan }, group, context) {
    const fractions = sampleFractions(examples.strata, plan.sampleRows);
    const parts: Examples[] = [];
    for await (const shard of shardsOfGroup(examples, group, plan.groupSize, context)) {
      parts.push(drawSample(shard, fractions));
    }
    return joinExamples(parts);
  },
  merge: joinExamples,
};
