// Boosting in one step: to the end, or along a tuning path.
import type { Resumable } from '../../engine/flow/resumable.ts';
import { UserError } from '../../errors.ts';
import type { Examples } from '../../ml/examples.ts';
import type { FitContext, Path } from '../../ml/trainer.ts';
import type { Fit, Fitted } from '../../ml/training.ts';
import { type BinnedExamples, binExamples, loadBinned } from '../../ml/trees/bin-examples.ts';
import { Booster, type Boosting, type BoostingTask } from '../../ml/trees/booster.ts';
import { withHelpers } from '../../ml/trees/crew.ts';
import type { Ensemble } from '../../ml/trees/ensemble.ts';
import { sum } from '../../sum.ts';
import { count } from '../../words.ts';
import type { BoostedDetails } from './details.ts';
import { type BoostedModel, heldOutTest } from './model.ts';
import type { BoostedParams } from './params.ts';

/** A move takes about this many entries through a tree: some tenths of a second. */
const MOVE_ENTRIES = 300_000_000;
const MOVE_ITERATIONS = 25;
/** About 70 MB as it is stored. */
export const MAX_MODEL_LEAVES = 1_000_000;

export async function inMemory<Params extends BoostedParams, State extends Ensemble, Target>(
  model: BoostedModel<Params, State, Target>,
  fit: Fit<Params, Target>,
  context: FitContext,
): Promise<Resumable<Boosting | null, Fitted<State, BoostedDetails>>> {
  const { examples, params } = fit;
  const binned = await loadBinned(examples, params, context, (shard) => model.weigh(shard, fit));
  const { table } = binned;
  const task = taskOf(model, fit, binned);
  const fault = faultIn(task, fit);
  if (fault) {
    table.release();
    throw fault;
  }
  let booster: Booster | undefined;
  return {
    start: () => null,
    async move(saved) {
      booster ??= new Booster(table, task, params, saved ?? undefined);
      const live = booster;
      await withHelpers(table, context, () => advance(live, fit));
      await context.progress({ unit: 'iterations', done: live.iterations, total: params.numIterations });
      return live.state;
    },
    result() {
      if (!booster?.isDone) return undefined;
      const { losses, heldOutLosses, best } = booster.state;
      const heldOut = task.heldOut && {
        rows: task.heldOut.reduce((rows, isHeldOut) => rows + isHeldOut, 0),
        loss: heldOutLosses[best],
        iterations: booster.iterations,
      };
      return {
        state: model.stateOf(booster.ensemble(), fit),
        details: { gains: [...booster.gains()], heldOut },
        objective: losses[best],
        iterations: best,
        converged: true,
        objectiveHistory: losses.slice(0, best + 1),
      };
    },
    close: () => table.release(),
  };
}

/** The candidates differ only in `numIterations`, which ascends, so each goes on from the one before. */
export function alongPath<Params extends BoostedParams, State extends Ensemble, Target>(
  model: BoostedModel<Params, State, Target>,
  fit: Fit<Params, Target>,
  candidates: Params[],
  shards: Examples[],
): Path<Boosting | { isNew: true }, State> | undefined {
  const longest = { ...fit, params: candidates[candidates.length - 1] };
  const weighed = shards.map((shard) => model.weigh(shard, longest));
  const binned = binExamples(weighed, fit.examples, longest.params);
  const task = taskOf(model, longest, binned);
  if (faultIn(task, longest)) {
    binned.table.release();
    return undefined;
  }
  let booster: Booster | undefined;
  return {
    start: (_, previous) => previous ?? { isNew: true },
    move(saved, candidate) {
      booster ??= new Booster(binned.table, task, longest.params, 'isNew' in saved ? undefined : saved);
      advance(booster, { ...fit, params: candidates[candidate] });
      return booster.state;
    },
    result(_, candidate) {
      const params = candidates[candidate];
      if (!booster || !(booster.isDone || booster.iterations >= params.numIterations)) return undefined;
      return model.stateOf(booster.ensemble(), { ...fit, params });
    },
    close: () => binned.table.release(),
  };
}

function taskOf(
  model: BoostedModel,
  fit: Fit<BoostedParams>,
  { labels, weights, draws }: BinnedExamples,
): BoostingTask {
  const isHeldOut = heldOutTest(fit.params);
  const heldOut = isHeldOut && new Uint8Array(draws.length).map((_, row) => +isHeldOut(draws[row]));
  return { objective: model.objective(fit), labels, weights, draws, heldOut };
}

export function faultIn(
  { labels, weights, heldOut }: BoostingTask,
  { examples }: Fit,
): UserError | undefined {
  const hasClasses = examples.strata.length > 1;
  const hasWeight = new Uint8Array(examples.strata.length);
  const rows = { fitted: 0, heldOut: 0 };
  for (let row = 0; row < labels.length; row++) {
    if (weights?.[row] === 0) continue;
    hasWeight[hasClasses ? labels[row] : 0] = 1;
    if (heldOut?.[row]) rows.heldOut++;
    else rows.fitted++;
  }
  if (rows.fitted + rows.heldOut === 0)
    return new UserError('no-weight', 'No training row has a weight above 0. Check the values of weightCol.');
  if (hasClasses && sum([...hasWeight]) < 2) {
    const message =
      'Fewer than two classes have training rows with a weight above 0. Check the values of weightCol.';
    return new UserError('single-class', message);
  }
  if (heldOut && (rows.fitted === 0 || rows.heldOut === 0)) {
    const message = `Early stopping would hold out ${count(rows.heldOut)} of ${count(rows.fitted + rows.heldOut)} training rows. ${rows.fitted === 0 ? 'Lower' : 'Raise'} validationFraction, or remove earlyStoppingRound.`;
    return new UserError('too-few-rows', message);
  }
  return undefined;
}

function advance(booster: Booster, { examples, params }: Fit<BoostedParams>): void {
  const entries = examples.entries * booster.state.intercepts.length;
  const iterations = Math.min(MOVE_ITERATIONS, Math.ceil(MOVE_ENTRIES / entries));
  const until = Math.min(params.numIterations, booster.iterations + iterations);
  while (!booster.isDone && booster.iterations < until) booster.iterate();
  checkSize(booster.state.trees, booster.iterations);
}

export function checkSize(trees: Ensemble['trees'], iterations: number): void {
  if (sum(trees.map(({ covers }) => covers.length)) <= MAX_MODEL_LEAVES) return;
  const message = `After ${count(iterations)} iterations the trees have over ${count(MAX_MODEL_LEAVES)} leaves, which is more than a model may hold. Lower numIterations or numLeaves, or set earlyStoppingRound.`;
  throw new UserError('too-large', message);
}
