// `solver: gradient-descent`: fixed steps by ml-logistic-regression, which takes only a dense matrix. It has no
// intercept, so it gets a column of ones, and standardized features, so that one step size suits them all.

import LogisticRegression from 'ml-logistic-regression';
import { Matrix } from 'ml-matrix';
import { UserError } from '../../errors.ts';
import type { Examples } from '../../ml/examples.ts';
import { isMaterial } from '../../ml/linear/convergence.ts';
import { loadProblem } from '../../ml/linear/in-memory.ts';
import { positionAt } from '../../ml/linear/problem.ts';
import { solve } from '../../ml/linear/search.ts';
import { type Space, toDataScale } from '../../ml/linear/space.ts';
import { sumShards } from '../../ml/losses/loss.ts';
import type { FitContext } from '../../ml/trainer.ts';
import type { Fitted } from '../../ml/training.ts';
import type { Classifier } from './classifier.ts';
import { logisticModel } from './linear-model.ts';
import type { LogisticFit } from './params.ts';
import type { FeatureScales } from './result.ts';
import { modelAt } from './result.ts';

const MAX_ROWS = 100_000;
const MAX_FEATURES = 500;
const MAX_CELLS = 2_000_000;
/** The library can't be stopped and resumed, so this bounds its time: rows × (features + ROW_COST) × steps. */
const MAX_WORK = 2e9;
const ROW_COST = 30;
/** The most that p(1 − p) can be. */
const MAX_CURVATURE = 0.25;
const REFERENCE_ITERATIONS = 100;

export async function fitByGradientDescent(
  fit: LogisticFit,
  context: FitContext,
): Promise<Fitted<Classifier, FeatureScales>> {
  const { rows, entries } = fit.examples;
  const { maxIter, stepSize } = fit.params;
  refuseAbove(MAX_ROWS, rows, 'rows');
  refuseAbove(MAX_CELLS, entries, 'feature values');
  const { problem, shards } = await loadProblem(logisticModel, fit, context);
  const { space } = problem;
  const width = space.features.length;
  refuseAbove(MAX_FEATURES, width, 'features');
  refuseAbove(MAX_CELLS, rows * width, 'cells (rows × features)');
  refuseAbove(
    Math.floor(MAX_WORK / (rows * (width + ROW_COST))),
    maxIter,
    'steps (maxIter) on this much data',
  );

  const features = denseMatrix(shards, space);
  const learningRate = stepSize === undefined ? safeRate(features) : stepSize / rows;
  const model = new LogisticRegression({ numSteps: maxIter, learningRate });
  model.train(features, Matrix.columnVector(shards.flatMap((shard) => Array.from(shard.labels))));
  await context.progress({ unit: 'iterations', done: maxIter, total: maxIter });

  const point = Float64Array.from(model.classifiers[0].weights.to1DArray());
  const sums = sumShards(problem.objective.loss, shards, {
    coefficients: toDataScale(space, point),
    margins: 1,
    hessian: false,
  });
  const { objective } = positionAt(problem, point, sums);
  if (stepSize !== undefined && maxIter > 0 && !(objective <= Math.LN2)) {
    throw new UserError(
      'diverged',
      `Gradient descent diverged with stepSize ${stepSize}. Lower it, or remove it.`,
    );
  }
  // The data is small, so the distance to the optimum can be measured.
  const optimum = Math.min(...solve({ ...problem, maxIter: REFERENCE_ITERATIONS }, shards).history);
  return {
    ...modelAt(problem, { point }, fit),
    objective,
    iterations: maxIter,
    converged: !isMaterial(objective - optimum, objective),
    objectiveHistory: [Math.LN2, objective],
  };
}

function refuseAbove(limit: number, count: number, unit: string): void {
  if (count <= limit) return;
  throw new UserError(
    'too-large-for-solver',
    `solver: gradient-descent works on one dense matrix and takes at most ${limit} ${unit}, not ${count}. Remove solver to use the default one.`,
  );
}

function denseMatrix(shards: readonly Examples[], { scales, means, fitIntercept }: Space): Matrix {
  const blank = [
    ...scales.map((scale, slot) => (fitIntercept ? -means[slot] * scale : 0)),
    fitIntercept ? 1 : 0,
  ];
  return new Matrix(
    shards.flatMap(({ labels, features: { offsets, indices, values } }) =>
      Array.from(labels, (_, row) => {
        const cells = blank.slice();
        for (let i = offsets[row]; i < offsets[row + 1]; i++)
          cells[indices[i]] += values[i] * scales[indices[i]];
        return cells;
      }),
    ),
  );
}

/** A rate at which every step descends. The largest absolute row sum bounds a matrix's eigenvalues. */
function safeRate(features: Matrix): number {
  const largest = Math.max(1, ...features.transpose().mmul(features).abs().sum('row'));
  return 1 / (MAX_CURVATURE * largest);
}
