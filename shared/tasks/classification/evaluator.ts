// From tallies to evaluations: in one step where the scores fit in memory, else band by band.

import type { StepContext } from '../../engine/flow/context.ts';
import type { Ref, WorkStore } from '../../engine/flow/work-store.ts';
import { sum } from '../../sum.ts';
import type { EvaluationsByName, Evaluator, Finish } from '../task-training.ts';
import { evaluationOf } from './metrics.ts';
import { groupScores, mergeGroups } from './ranking/groups.ts';
import { addRankSums, curveOf, type RankSums, type RowCounts, sumRanks } from './ranking/rank-sums.ts';
import { type Band, planBands, readBand } from './ranking/sorted-runs.ts';
import {
  addTallies,
  BYTES_PER_RANKED_SCORE,
  confusionRows,
  heldScores,
  mergeTallies,
  type Ranking,
  storeHeldScores,
  type Tally,
  tallyScores,
} from './tally.ts';
import type { Classes, ClassScores } from './target.ts';

/** A band is read, and copied at each level of its merge, and may overshoot its planned size. */
const BYTES_PER_BAND_GROUP = 256;
const GROUPS_IN_CACHE = 250_000;

type Tallies = Record<string, Tally>;

interface BandPlan {
  tallies: Tallies;
  key: string;
  bands: (Band & RankingName)[];
}

interface RankingName {
  set: string;
  class: number;
}

type BandSums = RankingName & { sums: RankSums };

export const classEvaluator: Evaluator<Classes, ClassScores, Tally> = {
  tally: ({ labels, ...rows }, { classes, positive }, context) =>
    tallyScores({ ...rows, labels: labels as Int32Array, numClasses: classes.length, positive }, context),
  merge: mergeTallies,
  finish(sets, key, context) {
    const tallies = Object.entries(sets).map(([set, parts]) => [set, addTallies(parts)]);
    return finishTallies(Object.fromEntries(tallies), key, context);
  },
  inParts: {
    async map(plan: Ref<BandPlan>, index, { work }): Promise<BandSums> {
      const { tallies, bands } = await work.get(plan);
      const band = bands[index];
      const [{ ranking, total }] = rankingsOf(tallies).filter((one) => isSame(one, band));
      return { set: band.set, class: band.class, sums: await rankBand(ranking, band, total, work) };
    },
    async conclude(plan: Ref<BandPlan>, ranked: BandSums[], { work }) {
      const { tallies, key } = await work.get(plan);
      return conclude(tallies, ranked, key, work);
    },
  },
};

async function finishTallies(tallies: Tallies, key: string, context: StepContext): Promise<Finish> {
  const { work, sizing } = context;
  const rankings = rankingsOf(tallies);
  const size = sum(
    rankings.map(({ ranking }) => heldScores(ranking) + sum(ranking.runs.map((run) => run.groups))),
  );
  if (size * BYTES_PER_RANKED_SCORE > sizing.memoryBytes) return planRanking(tallies, key, context);
  const ranked: BandSums[] = [];
  for (const { set, ranking, total } of rankings) {
    ranked.push({
      set,
      class: ranking.class,
      sums: await rankBand(ranking, { low: Number.NEGATIVE_INFINITY }, total, work),
    });
  }
  return { evaluations: await conclude(tallies, ranked, key, work) };
}

async function planRanking(
  held: Tallies,
  key: string,
  { work, sizing, onThreads }: StepContext,
): Promise<Finish> {
  const tallies: Tallies = {};
  for (const [set, tally] of Object.entries(held)) tallies[set] = await storeHeldScores(tally, work);
  // On threads a step costs nothing, and a small band stays in the processor's cache.
  const groups = Math.min(sizing.memoryBytes / BYTES_PER_BAND_GROUP, onThreads ? GROUPS_IN_CACHE : Infinity);
  const bands = rankingsOf(tallies).flatMap(({ set, ranking }) =>
    planBands(ranking.runs, groups).map((band) => ({ ...band, set, class: ranking.class })),
  );
  return { plan: await work.put<BandPlan>(`${key}/bands`, { key, tallies, bands }), parts: bands.length };
}

/** Scores are held only where one band has them all. */
async function rankBand(ranking: Ranking, band: Band, total: RowCounts, work: WorkStore): Promise<RankSums> {
  const stored = await readBand(ranking.runs, band, work);
  const groups = mergeGroups([stored.groups, groupScores(ranking.held)].filter(({ length }) => length > 0));
  return sumRanks(groups, stored.below, total);
}

function conclude(tallies: Tallies, ranked: BandSums[], key: string, work: WorkStore) {
  const evaluations: EvaluationsByName = {};
  for (const [set, tally] of Object.entries(tallies)) {
    const curves = rankingsOf({ [set]: tally }).map((one) => {
      const sums = addRankSums(ranked.filter((part) => isSame(part, one)).map((part) => part.sums));
      return curveOf(one.class, sums, one.total);
    });
    if (sum(tally.confusion) > 0) evaluations[set] = evaluationOf(tally, curves);
  }
  return work.put(`${key}/evaluations`, evaluations);
}

const isSame = (a: RankingName, b: RankingName) => a.set === b.set && a.class === b.class;

/** Those that have rows on both sides. */
function rankingsOf(tallies: Tallies): (RankingName & { ranking: Ranking; total: RowCounts })[] {
  return Object.entries(tallies).flatMap(([set, { confusion, numClasses, rankings }]) => {
    const classRows = confusionRows(confusion, numClasses).map(sum);
    return rankings.flatMap((ranking) => {
      const positives = classRows[ranking.class];
      const total = { positives, negatives: sum(classRows) - positives };
      return positives > 0 && total.negatives > 0 ? [{ set, class: ranking.class, ranking, total }] : [];
    });
  });
}
