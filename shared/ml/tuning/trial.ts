import type { StepContext } from '../../engine/flow/context.ts';
import type { Resumable } from '../../engine/flow/resumable.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import type { Examples } from '../examples.ts';
import { joinExamples, takeExamples } from '../sample.ts';
import { loadShards, reweighted } from '../shards.ts';
import type { Criterion, CrossValidation, Trial } from './cross-validation.ts';
import { isBetter, rowsPerRow } from './cross-validation.ts';
import { heldOutBy } from './folds.ts';

/** From this many rows a fold's scores are smooth. */
const SMOOTH_ROWS = 10_000;
/** An automatic path stops once its score has worsened so many times running. */
const PATIENCE = { smooth: 2, rough: 3 };
/** A rough score must also lie off its best by more than chance: this share of it, over the root of the fold's rows. */
const CHANCE = 1.5;

export interface TrialResult {
  /** For each candidate reached. NaN where the fold can't tell. */
  scores: number[];
  heldOutRows: number;
}

interface PathState {
  scores: number[];
  /** Absent at the end of the path. */
  search?: unknown;
}

export const trialRef = (key: string, { path, fold }: Trial): Ref<TrialResult> =>
  `${key}.trial/${path}-${fold}`;
export const keptRef = (key: string, trial: Trial, candidate: number): Ref<unknown> =>
  `${trialRef(key, trial)}.kept-${candidate}`;

export async function loadTrial(
  validation: CrossValidation,
  trial: Trial,
  context: StepContext,
): Promise<Resumable<PathState, TrialResult>> {
  const { fit, tune, subsample, trainer, criterion } = validation;
  const candidates = trainer.paths(fit, tune.grid)[trial.path].map((tuned) => ({ ...fit.params, ...tuned }));
  const { fitted, heldOut } = await split(validation, trial.fold, context);
  const heldOutRows = heldOut.labels.length;
  const path =
    heldOutRows > 0 && trainer.alongPath(fit, candidates, fitted, subsample !== undefined, tune.grid);
  if (!path) {
    const scores = candidates.map(() => Number.NaN);
    return {
      start: () => ({ scores }),
      move: async (state) => state,
      result: () => ({ scores, heldOutRows: 0 }),
    };
  }

  async function measure(state: unknown, candidate: number): Promise<number> {
    const scores = validation.score(state, heldOut);
    const kept = criterion.outOfFold?.keep(scores, heldOut);
    if (kept) await context.work.uncached().put(keptRef(fit.key, trial, candidate), kept);
    return criterion.measure(scores, heldOut, rowsPerRow(validation));
  }

  return {
    start: () => ({ scores: [], search: path.start(0) }),
    async move({ scores, search }) {
      if (!search) return { scores };
      const candidate = scores.length;
      await context.progress({ unit: 'candidates', done: candidate, total: candidates.length });
      const next = path.move(search, candidate);
      const state = path.result(next, candidate);
      if (!state) return { scores, search: next };
      const reached = [...scores, await measure(state, candidate)];
      const isOver =
        reached.length === candidates.length ||
        (tune.grid === 'auto' && isPastBest(criterion, reached, fit.examples.rows, heldOutRows));
      return { scores: reached, search: isOver ? undefined : path.start(candidate + 1, next) };
    },
    result: ({ scores, search }) => (search ? undefined : { scores, heldOutRows }),
    close: () => path.close?.(),
  };
}

/** The fitted rows are all the shards with the fold weighing 0, so their features are not copied. */
async function split({ fit, tune, subsample, trainer }: CrossValidation, fold: number, context: StepContext) {
  const shards = subsample
    ? [await context.work.get(subsample.examples)]
    : await loadShards(fit.examples, context);
  const isHeldOut = heldOutBy(tune, fold);
  const parts: Examples[] = [];
  const fitted = shards.map((shard) => {
    const rows: number[] = [];
    const others = reweighted(shard, (row) => {
      if (!isHeldOut(shard.draws[row])) return 1;
      rows.push(row);
      return 0;
    });
    parts.push(takeExamples(shard, rows));
    return others;
  });
  const heldOut = joinExamples(parts);
  return { fitted, heldOut: trainer.weigh?.(heldOut, fit) ?? heldOut };
}

/** One fold that stops ends the path for all, so its best must lie well behind. */
function isPastBest(
  criterion: Criterion,
  scores: readonly number[],
  rows: number,
  heldOutRows: number,
): boolean {
  const isSmooth = rows >= SMOOTH_ROWS;
  const patience = isSmooth ? PATIENCE.smooth : PATIENCE.rough;
  const recent = scores.slice(-patience - 1);
  const isWorsening =
    recent.length > patience && recent.slice(1).every((score, i) => isBetter(criterion, recent[i], score));
  if (!isWorsening || isSmooth) return isWorsening;
  const best = criterion.higherIsBetter ? Math.max(...scores) : Math.min(...scores);
  return Math.abs(recent[patience] - best) >= (CHANCE * Math.abs(best)) / Math.sqrt(heldOutRows);
}
