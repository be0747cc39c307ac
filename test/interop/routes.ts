// The ways in which rows reach a model. Each gives the probabilities of class 1, and the warnings.

import { expect } from 'vitest';
import { predictCsvLazily } from '../../shared/model/csv-rows.ts';
import { completed, Predictor } from '../../shared/model/predictor.ts';
import { score } from '../batch/support.ts';

const ofResponse = ({ predictions, warnings }) => ({
  probabilities: predictions.map(({ probability }) => probability[1]),
  warnings,
});

export const scoreRows = (model, rows) => ofResponse(new Predictor(model).predict(rows));
export const scoreBody = (model, csv) =>
  ofResponse(completed(predictCsvLazily(new Predictor(model), Buffer.from(csv), {})));

export async function scoreFile(model, content, path = 'in.csv') {
  const { bytes } = await score(content, { model, path, output: { format: 'json' } });
  return ofResponse(JSON.parse(bytes));
}

export const scoreCsvBothWays = async (model, csv) => [scoreBody(model, csv), await scoreFile(model, csv)];

export function largestGap(ours, theirs) {
  expect(ours).toHaveLength(theirs.length);
  return Math.max(...ours.map((value, row) => Math.abs(value - theirs[row])));
}
