import type { Warning } from '../../errors.ts';
import type { Candidate, Fit, Grid, Training, TuneOptions } from '../../ml/training.ts';
import { BOOSTING_DEFAULTS } from '../../ml/trees/boosting-params.ts';
import { TREE_PARTS } from '../../ml/trees/crew.ts';
import type { Ensemble } from '../../ml/trees/ensemble.ts';
import { boostingBytes } from '../../ml/trees/held-bytes.ts';
import { describeSampling } from '../../ml/trees/rounds/batch-booster.ts';
import { combinations } from '../../ml/tuning/grid.ts';
import { sum } from '../../sum.ts';
import { count, counted, figure } from '../../words.ts';
import type { Facts, LearnerTraining } from '../learner.ts';
import type { BoostedDetails } from './details.ts';
import { alongPath, inMemory } from './in-memory.ts';
import { inRounds } from './in-rounds.ts';
import { type BoostedModel, classifierModel, regressorModel } from './model.ts';
import type { BoostedParams } from './params.ts';

/** The two that matter most. The iterations cost only the longest, since each goes on from the one before. */
const AUTO_GRID: Grid = { numLeaves: [4, 12, 31, 80], numIterations: [25, 50, 100, 200, 400] };
/** Bagging lets the training loss rise a little. A fit that gives back more than this share of its fall has diverged. */
const LOST_PROGRESS = 0.2;
const ALWAYS_SHOWN = ['numIterations', 'learningRate', 'numLeaves', 'minDataInLeaf'];

type BoostedTraining = Training<BoostedParams, Ensemble, BoostedDetails>;

function trainingOf<Params extends BoostedParams, State extends Ensemble, Target>(
  model: BoostedModel<Params, State, Target>,
): LearnerTraining<Params, State, BoostedDetails, Target> {
  return {
    check: model.check,
    weigh: model.weigh,
    heldBytes: (fit) => boostingBytes(fit.examples, model.objective(fit).margins, fit.params),
    inMemory: (fit, context) => inMemory(model, fit, context),
    parts: TREE_PARTS,
    inRounds: (fit, plan, context) => inRounds(model, fit, plan, context),
    paths,
    alongPath: (fit, candidates, shards) => alongPath(model, fit, candidates, shards),

    sumsByColumn: true,
    importances: ({ details }, most) =>
      details.gains
        .map(([feature, importance]) => ({ feature, importance }))
        .sort((a, b) => b.importance - a.importance || a.feature - b.feature)
        .slice(0, most),
    describe: (training) => ({
      objective: `Mean ${model.loss(training.params)}.`,
      fit: fitFacts(training),
      params: paramFacts(training.params),
    }),
    warnings: (training) => [...withoutTrees(training), ...diverged(training)],
    againstOverfitting: ({ params }) =>
      params.earlyStoppingRound > 0
        ? 'Lower numLeaves or raise minDataInLeaf, and check that the test rows are like the training rows.'
        : 'Set earlyStoppingRound: 20, lower numLeaves, or raise minDataInLeaf.',
  };
}

export const classifierTraining = trainingOf(classifierModel);
export const regressorTraining = trainingOf(regressorModel);

function paths({ params }: Fit<BoostedParams>, grid: TuneOptions['grid']): Candidate['params'][][] {
  const { numIterations, ...others } = grid === 'auto' ? AUTO_GRID : grid;
  const ascending = [...new Set((numIterations ?? [params.numIterations]).map(Number))].sort((a, b) => a - b);
  return combinations(others).map((combination) =>
    numIterations ? ascending.map((length) => ({ ...combination, numIterations: length })) : [combination],
  );
}

function fitFacts({
  state,
  details: { gains, heldOut, sampling },
  iterations,
  objective,
}: BoostedTraining): Facts {
  return {
    Iterations: count(iterations),
    Trees: count(state.trees.length),
    Leaves: count(sum(state.trees.map(({ covers }) => covers.length))),
    Objective: objective.toPrecision(7),
    'Early stopping':
      heldOut &&
      `${count(heldOut.rows)} of the training rows were held out from the fit. Their loss was least, ${heldOut.loss.toPrecision(4)}, after ${count(iterations)} of ${counted(heldOut.iterations, 'iteration')}.`,
    Sampling: sampling && describeSampling(sampling),
    'Features in use': `${count(gains.length)} of ${count(state.numFeatures)}`,
  };
}

/** The main ones, and any other that is not at its default. */
function paramFacts({ validationFraction, ...params }: BoostedParams): Facts {
  const defaults: Facts = { ...BOOSTING_DEFAULTS, classWeight: 'none' };
  const isShown = ([name, value]: [string, unknown]) =>
    ALWAYS_SHOWN.includes(name) ||
    name === 'weightCol' ||
    (!name.endsWith('Col') && value !== defaults[name]);
  return {
    ...Object.fromEntries(Object.entries(params).filter(isShown)),
    validationFraction: params.earlyStoppingRound > 0 ? validationFraction : undefined,
  };
}

function withoutTrees({ state, details: { heldOut }, params }: BoostedTraining): Warning[] {
  if (state.trees.length > 0 || params.numIterations === 0) return [];
  const cause = heldOut?.iterations
    ? 'No iteration lowered the loss of the rows that early stopping held out. Lower learningRate, or add rows or features that tell more.'
    : `No split was allowed. A split needs a feature and a label that vary, and minDataInLeaf (${count(params.minDataInLeaf)}) rows on each side. Lower that and any minGainToSplit, minSumHessianInLeaf or lambdaL1, or add rows.`;
  return [
    { code: 'no-splits', message: `The model has no trees, and gives every row the same answer. ${cause}` },
  ];
}

function diverged({ objective, objectiveHistory }: BoostedTraining): Warning[] {
  const least = objectiveHistory.reduce((a, b) => Math.min(a, b));
  const start = objectiveHistory[0];
  if (objective - least <= LOST_PROGRESS * (start - least)) return [];
  const message = `Boosting overshot: the training loss was ${figure(least)} after ${counted(objectiveHistory.indexOf(least), 'iteration')}, and ${figure(objective)} at the end. Lower learningRate, or set lambdaL2: 1 or maxDeltaStep: 1.`;
  return [{ code: 'not-converged', message }];
}
