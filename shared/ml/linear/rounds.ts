// Training in rounds, where the features don't fit in memory. Round 1 surveys the shards and draws a sample; each
// later one sums a query. After each, one step moves the search on and leaves the next query.
import type { StepContext } from '../../engine/flow/context.ts';
import type { PassWork } from '../../engine/flow/pass.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import { checkWeights } from '../../learners/logistic-regression/check.ts';
import { trainingOf } from '../../learners/logistic-regression/result.ts';
import type { Round } from '../../train/fit-flow.ts';
import type { Examples } from '../examples.ts';
import type { Query, Sums } from '../losses/query.ts';
import { addShards, emptySums, mergeSums } from '../losses/sums.ts';
import { drawSample, joinExamples, sampleFractions } from '../sample.ts';
import { shardsOfGroup, withClassWeights } from '../shards.ts';
import type { Training } from '../training.ts';
import { type FeatureStats, mergeFeatureStats, statsOfShards } from './feature-stats.ts';
import { type Problem, problemOf } from './problem.ts';
import { type CurvatureSample, curvatureSample, samplePreconditioner } from './sample-curvature.ts';
import { advance, queryOf, type Search, startSearch } from './search.ts';
import { type Layout, localizer } from './space.ts';
import { warmStart } from './warm-start.ts';

export interface Overview {
  stats: FeatureStats;
  sample: Examples;
}

/** What stays the same through the rounds. Only L-BFGS keeps the sample. */
interface Setting {
  problem: Problem;
  sample?: CurvatureSample;
}

const settingRef = ({ key }: Round): Ref<Setting> => `${key}.setting`;
const layoutRef = ({ key }: Round): Ref<Layout> => `${key}.layout`;
const searchRef = ({ key }: Round, round: number): Ref<Search> => `${key}.search/${round}`;
const queryRef = ({ key }: Round, round: number): Ref<Query> => `${key}.query/${round}`;

async function* weightedShards({ examples, params, plan }: Round, group: number, context: StepContext) {
  for await (const shard of shardsOfGroup(examples, group, plan.groupSize, context)) {
    yield withClassWeights(shard, examples, params);
  }
}

export const surveying: PassWork<Round, Overview> = {
  async map(input, group, context) {
    const fractions = sampleFractions(input.examples.classCounts, input.plan.sampleRows);
    const parts: Overview[] = [];
    for await (const shard of weightedShards(input, group, context)) {
      parts.push({ stats: statsOfShards([shard], input.examples), sample: drawSample(shard, fractions) });
    }
    return surveying.merge(parts, input, context);
  },
  merge: (parts, { examples }) => ({
    stats: mergeFeatureStats(
      parts.map((part) => part.stats),
      examples,
    ),
    sample: joinExamples(parts.map((part) => part.sample)),
  }),
};

export const summing: PassWork<Round, Sums> = {
  async map(input, group, context) {
    const [layout, query] = await Promise.all([
      context.work.get(layoutRef(input)),
      context.work.get(queryRef(input, input.round)),
    ]);
    const localize = localizer(layout);
    const sums = emptySums(query);
    for await (const shard of weightedShards(input, group, context))
      addShards([localize(shard)], query, sums);
    return sums;
  },
  merge: mergeSums,
};

/** Gives the training once it is done. */
export async function advanceStep(
  input: Round & { summary: Ref<Overview | Sums> },
  context: StepContext,
): Promise<Ref<Training> | null> {
  const { key, round, summary } = input;
  const states = context.work.uncached();
  const [found, search] = await Promise.all([states.find(summary), states.find(searchRef(input, round))]);

  let done: boolean;
  if (found && 'stats' in found) done = await store(input, ...(await begin(input, found, context)), context);
  else if (found && search)
    done = await store(input, ...(await proceed(input, search, found, context)), context);
  else {
    // An earlier attempt deletes this round's blobs only after it has stored its outcome.
    done = await states.has(key);
    if (!done && !(await states.has(searchRef(input, round + 1)))) throw new Error(`Round ${round} is gone`);
  }
  const spent = [summary, searchRef(input, round), queryRef(input, round)];
  await Promise.all(spent.map((ref) => context.work.delete(ref)));
  return done ? key : null;
}

async function begin(input: Round, overview: Overview, { work }: StepContext): Promise<[Problem, Search]> {
  const { examples, params, plan } = input;
  checkWeights(overview.stats);
  const problem = problemOf(overview.stats, examples.numFeatures, params, 'sharded');
  const { numFeatures, features, shifts } = problem.space;
  const sample = localizer(problem.space)(overview.sample);
  await Promise.all([
    work.put(
      settingRef(input),
      problem.method === 'newton' ? { problem } : { problem, sample: curvatureSample(problem, sample) },
    ),
    work.put(layoutRef(input), { numFeatures, features, shifts }),
  ]);
  const isWorthwhile = problem.method === 'newton' && plan.sampleRows > 0;
  return [problem, startSearch(problem, isWorthwhile ? warmStart(problem, sample) : undefined)];
}

async function proceed(
  input: Round,
  search: Search,
  sums: Sums,
  { work }: StepContext,
): Promise<[Problem, Search]> {
  const { problem, sample } = await work.get(settingRef(input));
  return [problem, advance(problem, search, sums, sample && samplePreconditioner(problem, sample))];
}

async function store(input: Round, problem: Problem, search: Search, context: StepContext): Promise<boolean> {
  const { key, round } = input;
  await context.progress({
    unit: 'iterations',
    done: Math.max(0, search.history.length - 1),
    total: problem.maxIter,
  });
  if (search.done) {
    const tuning = input.tuning ? await context.work.get(input.tuning) : undefined;
    await context.work.put(key, { ...trainingOf(problem, search, input, round), tuning });
  } else {
    await Promise.all([
      context.work.put(queryRef(input, round + 1), queryOf(problem, search)),
      context.work.uncached().put(searchRef(input, round + 1), search),
    ]);
  }
  return search.done;
}
