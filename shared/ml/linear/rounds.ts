// Training in rounds, where the features don't fit in memory. Round 1 gathers statistics and draws a sample; each
// later one sums a query.

import type { StepContext } from '../../engine/flow/context.ts';
import type { RoundWork } from '../../engine/flow/rounds.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import type { ExampleSet, Examples } from '../examples.ts';
import type { Query, Sums } from '../losses/sums.ts';
import { emptySums, mergeSums } from '../losses/sums.ts';
import type { RoundPlan } from '../round-plan.ts';
import { drawSample, joinExamples, sampleFractions } from '../sample.ts';
import { shardsOfGroup } from '../shards.ts';
import type { Fit, Fitted } from '../training.ts';
import type { FeatureStats } from './feature-stats.ts';
import { mergeFeatureStats, statsOfShards } from './feature-stats.ts';
import type { LinearModel } from './linear-model.ts';
import { checkedProblem, fittedBy, reportProgress, solverOf, weighted } from './linear-model.ts';
import type { LinearParams, Problem } from './problem.ts';
import { lossFor } from './problem.ts';
import type { CurvatureSample } from './sample-curvature.ts';
import { curvatureSample, samplePreconditioner } from './sample-curvature.ts';
import type { Iterate } from './solver.ts';
import type { Layout } from './space.ts';
import { localizer } from './space.ts';
import { warmStart } from './warm-start.ts';

interface Overview {
  stats: FeatureStats;
  sample: Examples;
}

/** What stays the same through the rounds. Only L-BFGS keeps the sample. */
interface Setting {
  problem: Omit<Problem, 'objective'>;
  sample?: CurvatureSample;
}

const isOverview = (summary: Overview | Sums): summary is Overview => 'stats' in summary;

/** The first round has neither a query nor a search. */
export function inRounds(
  model: LinearModel,
  fit: Fit<LinearParams>,
  plan: RoundPlan,
  context: StepContext,
): RoundWork<Query | null, Overview | Sums, Iterate | null, Fitted> {
  const { key, examples } = fit;
  const { work } = context;
  const objective = model.objective(fit);
  const solver = solverOf(model);
  const settingRef: Ref<Setting> = `${key}.setting`;
  const layoutRef: Ref<Layout> = `${key}.layout`;

  async function* shardsOf(group: number) {
    for await (const shard of shardsOfGroup(examples, group, plan.groupSize, context))
      yield weighted(model, shard, fit);
  }

  async function overviewOf(group: number): Promise<Overview> {
    const fractions = sampleFractions(examples.strata, plan.sampleRows);
    const parts: Overview[] = [];
    for await (const shard of shardsOf(group))
      parts.push({ stats: statsOfShards([shard], examples), sample: drawSample(shard, fractions) });
    return mergeOverviews(parts, examples);
  }

  async function sumsOf(query: Query, group: number): Promise<Sums> {
    const localize = localizer(await work.get(layoutRef));
    const sums = emptySums(query);
    for await (const shard of shardsOf(group))
      lossFor(objective, query).add([localize(shard)], query.coefficients, sums);
    return sums;
  }

  async function begin(overview: Overview): Promise<[Problem, Iterate]> {
    const problem = checkedProblem(model, fit, overview.stats, 'sharded');
    const { objective: _, ...stored } = problem;
    const { numFeatures, features, shifts } = problem.space;
    const sample = localizer(problem.space)(overview.sample);
    const isNewton = problem.method === 'newton';
    await Promise.all([
      work.put<Setting>(settingRef, {
        problem: stored,
        sample: isNewton ? undefined : curvatureSample(problem, sample),
      }),
      work.put<Layout>(layoutRef, { numFeatures, features, shifts }),
    ]);
    return [
      problem,
      solver.start(problem, () =>
        isNewton && plan.sampleRows > 0 ? warmStart(problem, sample, examples) : undefined,
      ),
    ];
  }

  async function proceed(search: Iterate, sums: Sums): Promise<[Problem, Iterate]> {
    const { problem: stored, sample } = await work.get(settingRef);
    const problem = { ...stored, objective };
    const precondition = sample && samplePreconditioner(problem, sample);
    return [problem, solver.advance(problem, search, sums, { precondition })];
  }

  return {
    start: () => ({ state: null, query: null }),
    sum: (query, group) => (query ? sumsOf(query, group) : overviewOf(group)),
    merge: (parts) =>
      parts.every(isOverview) ? mergeOverviews(parts, examples) : mergeSums(parts as Sums[]),
    async advance(earlier, summary) {
      const [problem, search] = await (isOverview(summary)
        ? begin(summary)
        : proceed(earlier as Iterate, summary));
      await reportProgress(problem, search, context);
      return search.done
        ? { result: fittedBy(model, problem, search, fit) }
        : { state: search, query: solver.queryOf(problem, search) };
    },
  };
}

function mergeOverviews(parts: readonly Overview[], examples: ExampleSet): Overview {
  return {
    stats: mergeFeatureStats(
      parts.map((part) => part.stats),
      examples,
    ),
    sample: joinExamples(parts.map((part) => part.sample)),
  };
}
