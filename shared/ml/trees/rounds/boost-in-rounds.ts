// Boosting where the binned rows don't fit in memory, with a round for each batch of trees.
//
// The first round chooses the bins, and the second bins the shards and draws a sample. From then on, one step grows a
// batch on the sample. A pass over the shards sums its leaves and draws the next sample, with which the step after it
// refits the batch and grows the next. The following pass adds the refitted trees to every row's stored margins.
import type { RoundWork } from '../../../engine/flow/rounds.ts';
import type { Ref } from '../../../engine/flow/work-store.ts';
import { examplesRef } from '../../examples.ts';
import type { RoundPlan } from '../../round-plan.ts';
import { sampleFractions } from '../../sample.ts';
import { shardsOfGroup } from '../../shards.ts';
import type { FitContext } from '../../trainer.ts';
import type { Fit } from '../../training.ts';
import type { Bins } from '../bins.ts';
import type { BatchBooster, BoostedInRounds } from './batch-booster.ts';
import { type Advance, Batches, type Progress } from './batches.ts';
import { BinnedShards } from './binned-shards.ts';
import { firstSample, mergePasses, type Pass, type PassSummary, passOver, startingMargins } from './pass.ts';
import type { SamplePart } from './sample.ts';

/** A larger sample would take more time and memory, and hardly change a split. */
const AMPLE_ROWS = 500_000;

type Query = 'survey' | 'bin' | Pass;
type Summary = { surveys: unknown[] } | { firstSample: SamplePart[] } | PassSummary;

export function boostInRounds<Survey, Setting extends { bins: Bins }, Result>(
  own: BatchBooster<Survey, Setting>,
  { key, examples }: Pick<Fit, 'key' | 'examples'>,
  plan: RoundPlan,
  context: FitContext,
  finish: (boosted: BoostedInRounds) => Result,
): RoundWork<Query, Summary, Progress | null, Result> {
  const booster: BatchBooster = own;
  const { work } = context;
  const settingRef: Ref<{ bins: Bins }> = `${key}.setting`;
  const stored = new BinnedShards(key, work);
  const sampleRows = Math.min(plan.heldRows, AMPLE_ROWS);

  function shardsOf(group: number): number[] {
    const first = group * plan.groupSize;
    return Array.from({ length: Math.min(plan.groupSize, examples.shards - first) }, (_, at) => first + at);
  }

  async function survey(group: number): Promise<Summary> {
    const surveys: unknown[] = [];
    for await (const shard of shardsOfGroup(examples, group, plan.groupSize, context))
      surveys.push(booster.survey(booster.weigh(shard)));
    return { surveys };
  }

  async function bin(group: number): Promise<Summary> {
    const { bins } = await work.get(settingRef);
    const fractions = sampleFractions(examples.strata, sampleRows);
    const parts: SamplePart[] = [];
    for (const index of shardsOf(group)) {
      const shard = booster.weigh(await work.scanning().get(examplesRef(examples, index)));
      for await (const piece of stored.store(index, shard, bins, booster.objective.margins))
        parts.push(firstSample(piece, fractions, booster, bins));
    }
    return { firstSample: parts };
  }

  async function pass(query: Pass, group: number): Promise<Summary> {
    const { bins } = await work.get(settingRef);
    let total: PassSummary[] = [];
    for (const index of shardsOf(group)) {
      for await (const piece of stored.load(index)) {
        // The first pass adds no trees, so it leaves the intercepts.
        const before =
          query.number > 2
            ? await stored.marginsBefore(query.number, piece)
            : startingMargins(query.intercepts, piece.binned.rows);
        const { margins, summary } = passOver(piece, before, query, booster, bins);
        if (query.number > 1) await stored.putMargins(query.number, piece, margins);
        total = [mergePasses([...total, summary])];
      }
    }
    return total[0];
  }

  async function proceed(
    progress: Progress | null,
    summary: Exclude<Summary, { surveys: unknown }>,
  ): Promise<Advance> {
    const batches = new Batches(booster, await work.get(settingRef), sampleRows, context);
    return 'firstSample' in summary
      ? batches.begin(summary.firstSample)
      : batches.proceed(progress as Progress, summary);
  }

  return {
    start: () => ({ state: null, query: 'survey' }),
    sum: (query, group) =>
      query === 'survey' ? survey(group) : query === 'bin' ? bin(group) : pass(query, group),
    merge(parts) {
      if (parts.every((part) => 'surveys' in part)) return { surveys: parts.flatMap((part) => part.surveys) };
      if (parts.every((part) => 'firstSample' in part))
        return { firstSample: parts.flatMap((part) => part.firstSample) };
      return mergePasses(parts as PassSummary[]);
    },
    async advance(progress, summary) {
      if ('surveys' in summary) {
        await work.put(settingRef, booster.settle(summary.surveys));
        return { state: null, query: 'bin' };
      }
      const next = await proceed(progress, summary);
      if ('result' in next) return { result: finish(next.result) };
      await context.progress({
        unit: 'iterations',
        done: next.state.iterations.length,
        total: booster.numIterations,
      });
      return next;
    },
  };
}
