// Compares the candidates on their held-out rows, and keeps those that the blend needs.

import { type Examples, strataOf } from '../../ml/examples.ts';
import { sampleFractions, takeExamples } from '../../ml/sample.ts';
import type { Choice } from '../../ml/selector.ts';
import { PARAM_KIT } from '../../stages/param-kit.ts';
import { sum } from '../../sum.ts';
import { counted, percent } from '../../words.ts';
import { type BlendFit, type Members, weighRows } from './blend-fit.ts';
import type { Kept } from './combine.ts';
import type { BlendPlan } from './plan.ts';
import { bytesOfLinear, modelsThatFit } from './size.ts';
import { blendedMargins, type HeldOut, rowLosses } from './stacking.ts';
import { impartialMargins } from './stopping.ts';
import { type BlendTrials, foldMask, forMeanWeight, type TrialResult, treeSide } from './trials.ts';
import { weighCandidates } from './weigh.ts';

/** All rows bear more iterations than their sample did: by the root of how many more they are, up to this. */
const MOST_LENGTHENING = 2;

export async function chooseBlend(
  members: Members,
  fit: BlendFit,
  trials: BlendTrials,
): Promise<Choice<Kept>> {
  const { plan } = trials;
  const { criterion, examples } = fit;
  const { metric } = criterion;
  const uncompared = (why: string) => ({
    selection: { metric, candidates: [], note: `The model is linear. No trees were tried, since ${why}.` },
  });
  if (plan.whyNot) return uncompared(plan.whyNot);
  const { rows, prior } = weighRows(members, fit, await trials.rows());
  const { folds, results } = await usableFolds(trials);
  const { scored, candidates } = outOfFold(fit, rows, folds, results, prior.length);
  if (scored.labels.length === 0) return uncompared('no fold has the labels to be fitted and scored');

  const heldOut: HeldOut = { labels: scored.labels, weights: scored.weights, prior, candidates };
  const weights = weighCandidates(heldOut, plan.sampleRows === undefined ? Infinity : 1);
  const rowsPerRow = sampleFractions(examples.strata, plan.sampleRows ?? Infinity).map((share) => 1 / share);
  const scoresOf = (blend: number[]) => members.scoresOf(blendedMargins(heldOut, blend), prior.length);
  const alone = (candidate: number) => candidates.map((_, c) => Number(c === candidate));
  const listed = [members.linearName, ...plan.boosted.map(({ name }) => name)].map((name, c) => ({
    name,
    loss: criterion.measure(scoresOf(alone(c)), scored, rowsPerRow),
    weight: (weights ?? alone(0))[c],
  }));
  const method = methodOf(fit, plan, folds.length, scored.labels.length);
  if (!weights) {
    const note = `${method} No blend was better than the linear model by more than chance, so that was kept alone.`;
    return { selection: { metric, candidates: listed, note } };
  }

  const scores = scoresOf(weights);
  const loss = criterion.measure(scores, scored, rowsPerRow);
  const [none, linear, ...others] = [-1, ...candidates.keys()].map((c) => sum(rowLosses(heldOut, alone(c))));
  const chosen = plan.boosted
    .map((candidate, at) => ({
      ...candidate,
      weight: weights[at + 1],
      models: results[at + 1],
      credit: candidate.isOnLinear
        ? Math.min(1, Math.max(0, (linear - others[at]) / (none - others[at]) || 0))
        : undefined,
    }))
    .filter(({ weight }) => weight > 0);
  const linearWeight = weights[0] + sum(chosen.map(({ weight, isOnLinear }) => (isOnLinear ? weight : 0)));
  const common = { prior, linearWeight, loss };
  const blended = `${method} The model adds up their margins by these weights.`;
  const choice = (note: string) => ({
    selection: { metric, candidates: listed, loss, note: `${blended} ${note}` },
    outOfFold: criterion.outOfFold?.choose([criterion.outOfFold.keep(scores, scored)], rowsPerRow),
  });

  if (plan.sampleRows === undefined) {
    const linearBytes = linearWeight > 0 ? bytesOfLinear(members.linearPart(fit.base.state)) : 0;
    const models = modelsThatFit(chosen, linearBytes);
    const isThinned = models.some(({ length }) => length < folds.length);
    const parts = chosen.flatMap(({ weight, credit }, at) =>
      models[at].map(({ trees, gains }) => ({ trees, gains, credit, weight: weight / models[at].length })),
    );
    return {
      ...choice(
        `Each kind of trees is the mean of its folds' models${isThinned ? ', as far as the size allows' : ''}.`,
      ),
      kept: { ...common, parts },
    };
  }

  const [{ params, models, weight }] = chosen;
  const reached = sum(models.map(({ trees }) => trees.length)) / models.length / prior.length;
  const lengthening = Math.min(MOST_LENGTHENING, Math.sqrt(examples.rows / plan.sampleRows));
  const { type, learner } = members.boosted;
  return {
    ...choice('The trees were then grown again on all training rows.'),
    kept: { ...common, parts: [], refitWeight: weight },
    refit: {
      type,
      params: learner.params(PARAM_KIT).parse({
        ...forMeanWeight(params, sum(rows.weights) / examples.rows),
        ...('classWeight' in fit.params && { classWeight: fit.params.classWeight }),
        numIterations: Math.max(1, Math.min(params.numIterations, Math.round(lengthening * reached))),
        earlyStoppingRound: 0,
      }),
    },
  };
}

/** The folds in which every candidate was fitted, and each candidate's results in them. */
async function usableFolds({ plan, resultOf }: BlendTrials) {
  const all = Array.from({ length: plan.folds }, (_, fold) => fold);
  const results: TrialResult[][] = [];
  for (let candidate = 0; candidate <= plan.boosted.length; candidate++) {
    const own = await Promise.all(all.map((fold) => resultOf(candidate * plan.folds + fold)));
    results.push(own.map(({ margins: _, ...result }) => result));
  }
  const folds = all.filter((fold) => results.every((own) => own[fold].heldOut));
  return { folds, results: results.map((own) => folds.map((fold) => own[fold])) };
}

/** Without the rows of a class that their fold's models never met: those would say nothing of the final model. */
function outOfFold(
  fit: BlendFit,
  rows: Examples & { weights: Float64Array },
  folds: readonly number[],
  results: readonly TrialResult[][],
  width: number,
) {
  const strata = strataOf(rows);
  const taken: { row: number; fold: number; place: number }[] = [];
  const side = treeSide(fit, rows);
  const byFold: Float64Array[][] = [];
  for (const [fold, number] of folds.entries()) {
    const heldOut = foldMask(fit, rows, number);
    const own = [...heldOut.keys()].filter((row) => heldOut[row]);
    const { features } = takeExamples(side, own);
    byFold.push(results.map((candidate) => impartialMargins(candidate, fold, features, fit.sets.others)));
    const met = new Set(strata.filter((_, row) => !heldOut[row] && rows.weights[row] > 0));
    for (let row = 0, place = 0; row < heldOut.length; place += heldOut[row++])
      if (heldOut[row] && met.has(strata[row]) && rows.weights[row] > 0) taken.push({ row, fold, place });
  }
  const candidates = results.map((_, candidate) => {
    const margins = new Float64Array(taken.length * width);
    for (const [at, { fold, place }] of taken.entries())
      for (let k = 0; k < width; k++) margins[at * width + k] = byFold[fold][candidate][place * width + k];
    return margins;
  });
  return {
    candidates,
    scored: takeExamples(
      rows,
      taken.map(({ row }) => row),
    ),
  };
}

function methodOf({ tune }: BlendFit, { sampleRows }: BlendPlan, folds: number, rows: number): string {
  const fitted = tune.trainRatio === undefined ? 'the other folds' : `${percent(tune.trainRatio)} of them`;
  const source = sampleRows === undefined ? 'the training rows' : 'a sample of the training rows';
  return `Each was scored on ${counted(rows, 'row')} in ${counted(folds, 'fold')} of ${source}, having been fitted on ${fitted}; no test row took part.`;
}
