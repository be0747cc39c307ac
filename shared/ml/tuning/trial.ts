import type { StepContext } from '../../engine/flow/context.ts';
import { type Job, resume } from '../../engine/flow/resumable.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import { modelAt } from '../../learners/logistic-regression/result.ts';
import { compileScorer } from '../../learners/logistic-regression/score.ts';
import { heldOutScore, isBetter, type Sides, sidesOf } from '../../tasks/classification/held-out.ts';
import type { Trial } from '../../train/tuning-flow.ts';
import type { Examples } from '../examples.ts';
import { statsOfShards } from '../linear/feature-stats.ts';
import { firstGuess } from '../linear/fit.ts';
import { penalties, problemOf } from '../linear/problem.ts';
import { advance, queryOf, type Search, startSearch } from '../linear/search.ts';
import { localizer } from '../linear/space.ts';
import { sumShards } from '../losses/sums.ts';
import { foldOf, joinExamples, takeExamples } from '../sample.ts';
import { loadShards, reweighted, withClassWeights } from '../shards.ts';
import { isAutomatic, penaltyPaths } from './grid.ts';
import { rowsPerRow } from './subsample.ts';

/** Ranking candidates takes less precision than a final model. */
const TOLERANCE = { factor: 100, loosest: 1e-4 };
/** From this many rows a fold's scores are smooth, so an automatic path may stop once past its best. */
const SMOOTH_ROWS = 10_000;
const PATIENCE = 2;

export interface TrialResult {
  /** For each candidate reached. NaN where the fold can't tell, as with AUC and one class. */
  scores: number[];
  heldOutRows: number;
}

interface PathState {
  scores: number[];
  /** Absent at the end of the path. */
  search?: Search;
}

export const trialRef = ({ key, path, fold }: Trial): Ref<TrialResult> => `${key}.trial/${path}-${fold}`;
export const sidesRef = (trial: Trial, candidate: number): Ref<Sides> =>
  `${trialRef(trial)}.sides-${candidate}`;

export function trialStep(trial: Trial, context: StepContext): Promise<Ref<TrialResult> | null> {
  return resume(trialRef(trial), context, () => loadJob(trial, context));
}

async function loadJob(trial: Trial, context: StepContext): Promise<Job<PathState, TrialResult>> {
  const { examples, tune, positive = examples.classCounts.length - 1 } = trial;
  const tol = Math.max(trial.params.tol, Math.min(trial.params.tol * TOLERANCE.factor, TOLERANCE.loosest));
  const candidates = penaltyPaths(trial)[trial.path].map((tuned) => ({ ...trial.params, ...tuned, tol }));
  const { fitted, heldOut } = await split(trial, context);
  const heldOutRows = heldOut.labels.length;

  const weighted = fitted.map((shard) => withClassWeights(shard, examples, candidates[0]));
  const stats = statsOfShards(weighted, examples);
  if (stats.classWeights.filter((weight) => weight > 0).length < 2 || heldOutRows === 0) {
    const scores = candidates.map(() => Number.NaN);
    return {
      start: () => ({ scores }),
      move: async (state) => state,
      result: () => ({ scores, heldOutRows: 0 }),
    };
  }
  const base = problemOf(stats, examples.numFeatures, candidates[0], 'inMemory');
  const shards = weighted.map(localizer(base.space));
  const problemFor = (candidate: number) => ({ ...base, ...penalties(base.space, candidates[candidate]) });
  const mayStopEarly = isAutomatic(trial) && examples.rows >= SMOOTH_ROWS;

  async function score(point: Float64Array, candidate: number): Promise<number> {
    const { classifier } = modelAt(base, point, { params: candidates[candidate], positive });
    const scores = compileScorer(classifier)(heldOut.features);
    if (tune.threshold)
      await context.work.uncached().put(sidesRef(trial, candidate), sidesOf(scores, heldOut, positive));
    return heldOutScore(tune.metric, scores, heldOut, { positive, rowsPerRow: rowsPerRow(trial) });
  }

  return {
    start: () => ({
      scores: [],
      search: startSearch(base, trial.sample ? undefined : firstGuess(base, shards, examples)),
    }),
    async move({ scores, search }) {
      if (!search) return { scores };
      const problem = problemFor(scores.length);
      await context.progress({ unit: 'candidates', done: scores.length, total: candidates.length });
      const next = advance(problem, search, sumShards(shards, queryOf(problem, search)));
      if (!next.done) return { scores, search: next };
      const reached = [...scores, await score(next.point, scores.length)];
      const isOver = reached.length === candidates.length || (mayStopEarly && isPastBest(trial, reached));
      return { scores: reached, search: isOver ? undefined : startSearch(problem, next.point) };
    },
    result: ({ scores, search }) => (search ? undefined : { scores, heldOutRows }),
  };
}

/** The fitted rows are all the shards with the fold weighing 0, so their features are not copied. */
async function split(trial: Trial, context: StepContext): Promise<{ fitted: Examples[]; heldOut: Examples }> {
  const { examples, sample, tune, fold } = trial;
  const shards = sample ? [await context.work.get(sample.examples)] : await loadShards(examples, context);
  const parts: Examples[] = [];
  const fitted = shards.map((shard) => {
    const rows: number[] = [];
    const others = reweighted(shard, (row) => {
      if (foldOf(shard.draws[row], tune.folds) !== fold) return 1;
      rows.push(row);
      return 0;
    });
    parts.push(takeExamples(shard, rows));
    return others;
  });
  return { fitted, heldOut: withClassWeights(joinExamples(parts), examples, trial.params) };
}

function isPastBest({ tune }: Trial, scores: readonly number[]): boolean {
  const recent = scores.slice(-PATIENCE - 1);
  return (
    recent.length > PATIENCE && recent.slice(1).every((score, i) => isBetter(tune.metric, recent[i], score))
  );
}
