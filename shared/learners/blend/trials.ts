// One candidate, fitted without one fold.

import type { Resumable } from '../../engine/flow/resumable.ts';
import type { Examples } from '../../ml/examples.ts';
import type { Trials } from '../../ml/selector.ts';
import { reweighted } from '../../ml/shards.ts';
import { sliceFeatures } from '../../ml/slice-features.ts';
import { binExamples } from '../../ml/trees/bin-examples.ts';
import { Booster, type Boosting } from '../../ml/trees/booster.ts';
import type { BoostingParams } from '../../ml/trees/boosting-params.ts';
import type { Tree } from '../../ml/trees/ensemble.ts';
import { heldOutBy } from '../../ml/tuning/folds.ts';
import { sum } from '../../sum.ts';
import { type BlendFit, linearFit, type Members, weighRows } from './blend-fit.ts';
import type { BlendPlan } from './plan.ts';
import { linearAdder } from './state.ts';

const TREES_PER_MOVE = 50;

/** Margins are row-major, and less the prior. */
export interface TrialResult {
  /** Of the fold's rows. Absent where the other rows can't be fitted, or the fold has none. */
  heldOut?: Float64Array;
  /** The linear model's, of all rows. */
  margins?: Float64Array;
  /** Up to the best iteration. */
  trees: Tree[];
  /** That iteration, how many trees there were after each, and those that were grown past it. */
  stopping?: Pick<Boosting, 'best' | 'treeCounts'> & { laterTrees: Tree[] };
  gains: [feature: number, gain: number][];
}

export type BlendTrials = Trials<BlendPlan, TrialResult>;
type Job = Resumable<unknown, TrialResult>;

const NO_TREES = { trees: [], gains: [] };
const UNFIT: Job = { start: () => null, move: async () => null, result: () => NO_TREES };

export function foldMask({ tune }: BlendFit, { draws }: Examples, fold: number): Uint8Array {
  const isHeldOut = heldOutBy(tune, fold);
  return new Uint8Array(draws.length).map((_, row) => Number(isHeldOut(draws[row])));
}

export function treeSide({ examples: { numFeatures }, sets }: BlendFit, rows: Examples): Examples {
  return sliceFeatures(rows, numFeatures - sets.others.numFeatures, numFeatures);
}

/** These parameters are added to sums of curvature or compared with them, and are meant for rows that weigh 1. */
export function forMeanWeight(params: BoostingParams, mean: number): BoostingParams {
  const scaled = (['lambdaL2', 'minSumHessianInLeaf', 'catl2'] as const).map((name) => [
    name,
    mean * params[name],
  ]);
  return { ...params, ...Object.fromEntries(scaled) };
}

export async function loadTrial(
  members: Members,
  fit: BlendFit,
  trial: number,
  trials: BlendTrials,
): Promise<Job> {
  const { folds, boosted } = trials.plan;
  const [candidate, fold] = [Math.floor(trial / folds), trial % folds];
  const given = await trials.rows();
  const { rows, prior } = weighRows(members, fit, given);
  const heldOut = foldMask(fit, rows, fold);
  const hasWeight = (side: number) => rows.weights.some((weight, row) => weight > 0 && heldOut[row] === side);
  if (!hasWeight(0) || !hasWeight(1)) return UNFIT;
  if (candidate === 0) return linearTrial(members, fit, given, heldOut, prior);

  const { params, isOnLinear } = boosted[candidate - 1];
  const start = isOnLinear
    ? (await trials.resultOf(fold)).margins
    : new Float64Array(heldOut.length * prior.length);
  if (!start) return UNFIT;
  const own = treeSide(fit, rows);
  const set = { ...fit.sets.others, rows: heldOut.length, entries: own.features.values.length };
  const { table } = binExamples([own], set, params);
  const data = {
    objective: members.objective(fit),
    labels: rows.labels,
    draws: rows.draws,
    weights: rows.weights,
    heldOut,
    margins: start.map((margin, at) => margin + prior[at % prior.length]),
  };
  const weighed = rows.weights.filter((weight) => weight > 0);
  const settings = { ...forMeanWeight(params, sum(weighed) / weighed.length), seed: trial };

  let booster: Booster | undefined;
  return {
    start: () => undefined,
    async move(saved) {
      booster ??= new Booster(table, data, settings, saved as Boosting | undefined);
      for (let trees = 0; trees < TREES_PER_MOVE && !booster.isDone; trees += prior.length) booster.iterate();
      return booster.state;
    },
    result() {
      if (!booster?.isDone) return undefined;
      const { best, treeCounts, trees } = booster.state;
      return {
        stopping: { best, treeCounts, laterTrees: trees.slice(treeCounts[best]) },
        heldOut: booster.state.heldOutMargins.map((margin, at) => margin - prior[at % prior.length]),
        trees: booster.ensemble().trees,
        gains: [...booster.gains()],
      };
    },
    close: () => table.release(),
  };
}

function linearTrial(
  members: Members,
  fit: BlendFit,
  rows: Examples,
  heldOut: Uint8Array,
  prior: number[],
): Job {
  const { numFeatures } = fit.sets.base;
  const own = sliceFeatures(rows, 0, numFeatures);
  const isSample = heldOut.length < fit.examples.rows;
  const fitted = reweighted(own, (row) => 1 - heldOut[row]);
  const path = members.linear.alongPath(linearFit(fit), [fit.params], [fitted], isSample, {});
  if (!path) return UNFIT;
  const width = prior.length;
  return {
    start: () => path.start(0),
    move: async (search) => path.move(search, 0),
    result(search) {
      const state = path.result(search, 0);
      if (!state) return undefined;
      const part = members.linearPart(state);
      const start = new Float64Array(heldOut.length * width).map(
        (_, at) => part.intercepts[at % width] - prior[at % width],
      );
      // The last digits depend on the shards, and trees would turn them into other splits.
      const margins = linearAdder(part, numFeatures)(own.features, start).map(Math.fround);
      return {
        ...NO_TREES,
        margins,
        heldOut: margins.filter((_, at) => heldOut[Math.floor(at / width)] === 1),
      };
    },
  };
}
