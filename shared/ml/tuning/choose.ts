import type { StepContext } from '../../engine/flow/context.ts';
import { UserError } from '../../errors.ts';
import { isBetter } from '../../tasks/classification/held-out.ts';
import { bestThreshold } from '../../tasks/classification/threshold.ts';
import type { Trial, Validation } from '../../train/tuning-flow.ts';
import type { Candidate, Fit, Tuning } from '../training.ts';
import { penaltyPaths } from './grid.ts';
import { rowsPerRow } from './subsample.ts';
import { sidesRef, trialRef } from './trial.ts';

interface Entry {
  candidate: Candidate;
  /** The trials that scored it, and its place along their path. */
  trials: Trial[];
  place: number;
}

export async function chooseStep(
  validation: Validation,
  { work }: StepContext,
): Promise<Pick<Fit, 'params' | 'tuning'>> {
  const { key, tune, examples, positive = 1 } = validation;
  const entries: Entry[] = [];
  let rows = 0;
  for (const [path, candidates] of penaltyPaths(validation).entries()) {
    const all = Array.from({ length: tune.folds }, (_, fold) => ({ ...validation, path, fold }));
    const results = await Promise.all(all.map((trial) => work.get(trialRef(trial))));
    const trials = all.filter((_, fold) => results[fold].heldOutRows > 0);
    const reached = Math.min(...results.map(({ scores }) => scores.length));
    rows = results.reduce((total, result) => total + result.heldOutRows, 0);
    for (const [place, params] of candidates.slice(0, reached).entries()) {
      const foldScores = results.map(({ scores }) => scores[place]).filter((score) => !Number.isNaN(score));
      const score = foldScores.reduce((total, foldScore) => total + foldScore, 0) / foldScores.length;
      if (foldScores.length > 0) entries.push({ candidate: { params, score, foldScores }, trials, place });
    }
  }
  if (entries.length === 0) {
    throw new UserError(
      'too-few-rows',
      `No fold of the ${examples.rows} training rows has the classes to be fitted and scored by ${tune.metric}. Add rows, lower tune.folds, or remove tune.`,
    );
  }

  // A tie goes to the stronger penalty, which comes first.
  const winner = entries.reduce((best, entry) =>
    isBetter(tune.metric, entry.candidate.score, best.candidate.score) ? entry : best,
  );
  const params = { ...validation.params, ...winner.candidate.params };
  if (tune.threshold) {
    const sides = await Promise.all(
      winner.trials.map((trial) => work.uncached().get(sidesRef(trial, winner.place))),
    );
    const counts = rowsPerRow(validation);
    params.threshold = bestThreshold(sides, tune.threshold, {
      positive: counts[positive],
      negative: counts[1 - positive],
    });
    params.thresholds = undefined;
  }
  const candidates = entries.map((entry) => entry.candidate);
  const tuning: Tuning = { metric: tune.metric, candidates, best: entries.indexOf(winner), rows };
  return { params, tuning: await work.put(`${key}.tuning`, tuning) };
}
