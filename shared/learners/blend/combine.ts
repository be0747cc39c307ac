// Makes one model of the linear model and the trees that were kept, with their weights multiplied in.

import type { Warning } from '../../errors.ts';
import type { Fitted, Training } from '../../ml/training.ts';
import type { Ensemble, Tree } from '../../ml/trees/ensemble.ts';
import { sum } from '../../sum.ts';
import type { AnyTraining, Facts, Importance } from '../learner.ts';
import type { BlendFit, Members } from './blend-fit.ts';
import type { BlendState } from './state.ts';
import type { TrialResult } from './trials.ts';

/** More would double the size of a leaf, and change no prediction that anyone could notice. */
const LEAF_DIGITS = 6;
const MOST_LINEAR_IMPORTANCES = 500;

interface TreePart extends Pick<TrialResult, 'trees' | 'gains'> {
  weight: number;
  /** Where it started from the linear model: the share of its gain over the prior that the trees bring. */
  credit?: number;
}

export interface Kept {
  prior: number[];
  /** With the weights of the candidates that started from the linear model. */
  linearWeight: number;
  parts: TreePart[];
  /** Of the trees that are grown again on all rows. */
  refitWeight?: number;
  /** On held-out rows. */
  loss: number;
}

export interface BlendDetails {
  /** The strongest first. */
  importances: Importance[];
  /** The linear model's. */
  params: Facts;
  warnings: Warning[];
  /** Of the trees' fit, where they were grown again on all rows. */
  refit?: Facts;
}

export async function combineBlend(
  members: Members,
  fit: BlendFit,
  { prior, linearWeight, parts: folded, refitWeight = 0, loss }: Kept,
  refitted?: Training,
): Promise<Fitted<BlendState, BlendDetails>> {
  const { numFeatures, arities = {} } = fit.examples;
  const first = numFeatures - fit.sets.others.numFeatures;
  const linear = members.linearPart(fit.base.state);
  const base = { ...fit.base, params: fit.params } as AnyTraining;
  const regrown = refitted?.state as Ensemble | undefined;
  const parts = refitted ? [await partOf(members, refitted as AnyTraining, refitWeight)] : folded;
  const shift = (weight: number, intercepts: readonly number[], k: number) =>
    weight * (intercepts[k] - prior[k]);
  const state: BlendState = {
    numFeatures,
    arities,
    intercepts: prior.map(
      (margin, k) =>
        margin +
        shift(linearWeight, linear.intercepts, k) +
        shift(refitWeight, regrown?.intercepts ?? prior, k),
    ),
    features: linearWeight > 0 ? linear.features : [],
    coefficients: linear.coefficients.map((row) =>
      linearWeight > 0 ? row.map((value) => linearWeight * value) : [],
    ),
    trees: parts.flatMap(({ trees, weight }) => trees.map((tree) => weighted(tree, weight, first))),
  };
  return {
    state: { ...state, ...members.decisionRule?.(fit) },
    details: {
      importances: importancesOf(members, fit, parts, linearWeight, first),
      params: members.linear.describe(base).params,
      refit: refitted && (await members.boosted.learner.training()).describe(refitted as AnyTraining).fit,
      warnings: linearWeight > 0 ? members.linear.warnings(base) : [],
    },
    objective: loss,
    iterations: Math.max(...parts.map(({ trees }) => Math.ceil(trees.length / prior.length))),
    converged: linearWeight === 0 || fit.base.converged,
    objectiveHistory: [],
  };
}

async function partOf({ boosted }: Members, training: AnyTraining, weight: number): Promise<TreePart> {
  const importances = (await boosted.learner.training()).importances(training, Infinity);
  const gains: TreePart['gains'] = importances.map(({ feature, importance }) => [feature, importance]);
  return { trees: (training.state as Ensemble).trees, gains, weight };
}

const rounded = (value: number) => Number(value.toPrecision(LEAF_DIGITS));

/** `first` is the place of the trees' first feature among all. */
function weighted({ weight: own = 1, ...tree }: Tree, weight: number, first: number): Tree {
  return {
    ...tree,
    features: tree.features.map((feature) => first + feature),
    leaves: tree.leaves.map((leaf) => rounded(own * weight * leaf) || 0),
    covers: tree.covers.map(rounded),
  };
}

/** Each part's weight is shared among its features: by gain, or by the variance that a coefficient adds to the margin. */
function importancesOf(
  { linear }: Members,
  fit: BlendFit,
  parts: readonly TreePart[],
  linearWeight: number,
  first: number,
): Importance[] {
  const shares = new Map<number, number>();
  const share = (weight: number, gains: TreePart['gains'], offset: number) => {
    const total = sum(gains.map(([, gain]) => gain));
    if (!(weight > 0 && total > 0)) return;
    for (const [own, gain] of gains)
      shares.set(offset + own, (shares.get(offset + own) ?? 0) + (weight * gain) / total);
  };
  for (const { weight, credit = 1, gains } of parts) share(weight * credit, gains, first);
  const strongest = linear.importances(fit.base as AnyTraining, MOST_LINEAR_IMPORTANCES);
  share(
    linearWeight - sum(parts.map(({ weight, credit = 0 }) => weight * credit)),
    strongest.map(({ feature, importance }) => [feature, importance ** 2]),
    0,
  );
  return Array.from(shares, ([feature, importance]) => ({ feature, importance })).sort(
    (a, b) => b.importance - a.importance,
  );
}
