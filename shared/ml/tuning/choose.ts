import type { WorkStore } from '../../engine/flow/work-store.ts';
import { UserError } from '../../errors.ts';
import { sum } from '../../sum.ts';
import type { Candidate, Tuning } from '../training.ts';
import type { Criterion, CrossValidation, Trial } from './cross-validation.ts';
import { isBetter, rowsPerRow } from './cross-validation.ts';
import { keptRef, trialRef } from './trial.ts';

interface Entry {
  candidate: Candidate;
  /** The trials that scored it, and its place along their path. */
  trials: Trial[];
  place: number;
}

/** Once every trial has stored its result. */
export async function chooseCandidate(validation: CrossValidation, work: WorkStore): Promise<Tuning> {
  const { fit, tune, trainer, criterion } = validation;
  const entries: Entry[] = [];
  let rows = 0;
  for (const [path, candidates] of trainer.paths(fit, tune.grid).entries()) {
    const all = Array.from({ length: tune.folds }, (_, fold) => ({ path, fold }));
    const results = await Promise.all(all.map((trial) => work.get(trialRef(fit.key, trial))));
    const trials = all.filter((_, fold) => results[fold].heldOutRows > 0);
    const reached = Math.min(...results.map(({ scores }) => scores.length));
    rows = sum(results.map(({ heldOutRows }) => heldOutRows));
    for (const [place, params] of candidates.slice(0, reached).entries()) {
      const foldScores = results.map(({ scores }) => scores[place]).filter((score) => !Number.isNaN(score));
      const score = sum(foldScores) / foldScores.length;
      if (foldScores.length > 0) entries.push({ candidate: { params, score, foldScores }, trials, place });
    }
  }
  if (entries.length === 0) {
    const [cause, fix] =
      tune.trainRatio === undefined
        ? [`No fold of the ${fit.examples.rows} training rows has`, 'lower tune.folds']
        : [
            `The split of the ${fit.examples.rows} training rows lacks`,
            'bring tune.trainRatio nearer to 0.5',
          ];
    throw new UserError(
      'too-few-rows',
      `${cause} the labels to be fitted and scored by ${criterion.metric}. Add rows, ${fix}, or remove tune.`,
    );
  }
  // A tie goes to the earlier candidate, which along a path is the simpler model.
  const winner = entries.reduce((best, entry) =>
    isBetter(criterion, entry.candidate.score, best.candidate.score) ? entry : best,
  );
  const kept = () =>
    Promise.all(winner.trials.map((trial) => work.uncached().get(keptRef(fit.key, trial, winner.place))));
  return {
    metric: criterion.metric,
    candidates: entries.map((entry) => entry.candidate),
    best: entries.indexOf(winner),
    rows,
    trainRatio: tune.trainRatio,
    outOfFold: criterion.outOfFold?.choose(await kept(), rowsPerRow(validation)),
  };
}

/** One table of the tunings that were each made with other `values`, and the index of the one that holds its best. */
export function joinTunings(
  tried: readonly { values: Candidate['params']; tuning: Tuning }[],
  criterion: Pick<Criterion, 'higherIsBetter'>,
): { tuning: Tuning; winner: number } {
  const scores = tried.map(({ tuning }) => tuning.candidates[tuning.best].score);
  const winner = scores.reduce(
    (best, score, at) => (isBetter(criterion, score, scores[best]) ? at : best),
    0,
  );
  const lists = tried.map(({ values, tuning }) =>
    tuning.candidates.map((candidate) => ({ ...candidate, params: { ...values, ...candidate.params } })),
  );
  const { tuning } = tried[winner];
  const best = lists.slice(0, winner).flat().length + tuning.best;
  return { tuning: { ...tuning, candidates: lists.flat(), best }, winner };
}

export function chosenParams({ candidates, best, outOfFold }: Tuning): Record<string, unknown> {
  return { ...candidates[best].params, ...outOfFold };
}
