// Regressions on synthetic rows. Real Spark answers them in test/spark/regression.test.ts, which records the answers.
import { expect } from 'vitest';
import { seededRandom } from '../support/synthetic.ts';
import { answersOf, train } from './common.ts';

const random = seededRandom(15);
const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const round = (value) => Number(value.toFixed(4));

function poisson(mean) {
  let count = 0;
  for (let product = random(); product > Math.exp(-mean); product *= random()) count++;
  return count;
}

export const ROWS = Array.from({ length: 400 }, () => {
  const [a, b, kind] = [round(normal()), round(100 + 2 * normal()), Math.floor(3 * random())];
  const words = Array.from({ length: 12 }, () => Math.floor(3000 * random() ** 2));
  const [signal, exposure] = [0.3 * a + 0.1 * (b - 100) + 0.2 * kind, round(random() - 0.5)];
  const noise = normal() * (random() < 0.08 ? 12 : 1);
  return {
    ...{ a, b, c: round(50 * random() ** 3), twice: round(2 * a), still: 7, kind: 'pqr'[kind], exposure },
    note: words.map((word) => `w${word}`).join(' '),
    w: round(0.2 + 3 * random()),
    amount: round(5000 + 900 * signal + 150 * noise + 60 * words.filter((word) => word < 30).length),

    size: round(Math.exp(1.5 + signal / 2 + 0.2 * normal())),
    count: poisson(Math.exp(1.6 + signal / 2 + exposure)),
    claim: random() < 0.3 ? 0 : round(Math.exp(signal + 0.5 * normal())),
    hit: Number(random() < 1 / (1 + Math.exp(-2 * signal))),
    share: round(1 / (1 + Math.exp(-signal - 0.4 * normal()))),
  };
});

const formula = (text) => [{ RFormula: { formula: text } }];
const words = (numFeatures) => [
  { Tokenizer: { inputCol: 'note', outputCol: 'words' } },
  { HashingTF: { inputCol: 'words', outputCol: 'features', numFeatures } },
];
const TERMS = 'a + b + c + kind';
const CONVERGED = { maxIter: 1000, tol: 1e-14 };
const linear = (params, stages = formula(`amount ~ ${TERMS}`)) => [...stages, { LinearRegression: params }];
const iterative = (params, stages) => linear({ ...CONVERGED, ...params }, stages);
const glm = (label, params, terms = TERMS) => [
  ...formula(`${label} ~ ${terms}`),
  { GeneralizedLinearRegression: { maxIter: 100, tol: 1e-10, ...params } },
];
const weighted = { weightCol: 'w' };
const onWords = { labelCol: 'amount', regParam: 300 };

/** Each is a list of stages. */
export const CASES = {
  'least squares': linear({}),
  'least squares, one iteration allowed': linear({ maxIter: 1, tol: 0.1, ...weighted }),
  'no intercept': linear({ fitIntercept: false }, formula('amount ~ a + c + exposure')),

  'collinear and constant features': iterative({}, formula('amount ~ a + twice + still + kind')),
  ridge: linear({ regParam: 200, ...weighted }),
  'ridge, not standardized': linear({ regParam: 200, standardization: false }),
  'ridge without an intercept': linear({ regParam: 200, fitIntercept: false }, formula('amount ~ a + c')),
  'ridge by l-bfgs': iterative({ regParam: 200, solver: 'l-bfgs', ...weighted }),
  lasso: iterative({ regParam: 40, elasticNetParam: 1 }),
  'elastic net': iterative({ regParam: 80, elasticNetParam: 0.4, standardization: false, ...weighted }),
  'elastic net by l-bfgs': iterative({ regParam: 80, elasticNetParam: 0.4, solver: 'l-bfgs', ...weighted }),
  'words by normal equations': linear(onWords, words(2048)),
  'many words': iterative({ ...onWords, regParam: 60, elasticNetParam: 0.2 }, words(2 ** 13)),
  huber: iterative({ loss: 'huber' }),
  'huber with a penalty': iterative({ loss: 'huber', epsilon: 2, regParam: 0.001, ...weighted }),
  'huber, not standardized': iterative(
    { loss: 'huber', regParam: 0.0001, standardization: false },
    formula('amount ~ a + c'),
  ),
  'huber on words': iterative({ ...onWords, loss: 'huber', regParam: 0.05 }, words(2 ** 11)),

  gaussian: glm('amount', { offsetCol: 'c', ...weighted }),
  'gaussian with a penalty': glm('amount', { regParam: 200, offsetCol: 'c', ...weighted }),
  'gaussian, log': glm('size', { link: 'log' }),
  'gaussian, inverse': glm('size', { link: 'inverse', regParam: 0.01 }),
  binomial: glm('hit', { family: 'binomial' }),
  'binomial, probit': glm('share', { family: 'binomial', link: 'probit', ...weighted }),
  'binomial, cloglog': glm('hit', { family: 'binomial', link: 'cloglog', offsetCol: 'exposure' }),
  poisson: glm('count', { family: 'poisson', offsetCol: 'exposure' }),
  'poisson with a penalty': glm('count', { family: 'poisson', regParam: 0.5, ...weighted }),
  'poisson, identity': glm('count', { family: 'poisson', link: 'identity' }),
  'poisson, sqrt': glm('count', { family: 'poisson', link: 'sqrt' }),
  'poisson without an intercept': glm('count', { family: 'poisson', fitIntercept: false }, 'a + c + w'),
  gamma: glm('size', { family: 'gamma' }),
  'gamma, identity': glm('amount', { family: 'gamma', link: 'identity' }, 'a + c'),
  'gamma, log': glm('size', { family: 'gamma', link: 'log', offsetCol: 'exposure', ...weighted }),
  tweedie: glm('size', { family: 'tweedie', variancePower: 1.5 }),
  'tweedie, log': glm('claim', { family: 'tweedie', variancePower: 1.2, linkPower: 0, regParam: 0.1 }),
  'tweedie of power 1': glm('count', { family: 'tweedie', variancePower: 1 }),
  'tweedie of power 3': glm('size', { family: 'tweedie', variancePower: 3, linkPower: 0.25 }),
};

export const trainCase = (name, sizing) => train({ split: 'none', stages: CASES[name] }, ROWS, sizing);
export const predictionsOf = (model) => answersOf(model, ROWS).map(({ prediction }) => prediction);

/** `theirs` may be only the first few. */
export function largestRelativeError(ours, theirs) {
  return Math.max(...theirs.map((value, i) => (ours[i] === value ? 0 : Math.abs(ours[i] / value - 1))));
}

export async function expectSparksFit(name, { predictions, standardErrors, pValues }, sizing) {
  const model = await trainCase(name, sizing);
  const { converged, rounds, coefficients } = model.summary;
  expect([converged, rounds > 0]).toEqual([true, sizing !== undefined]);
  // Whatever its tol, Spark's solver for Huber's loss stops a little short.
  expect(largestRelativeError(predictionsOf(model), predictions)).toBeLessThan(
    name.startsWith('huber') ? 1e-5 : 1e-6,
  );
  if (!standardErrors) return;
  expect(coefficients).toHaveLength(standardErrors.length);
  expect(
    largestRelativeError(
      coefficients.map(({ standardError }) => standardError),
      standardErrors,
    ),
  ).toBeLessThan(1e-5);
  for (const [i, { pValue }] of coefficients.entries()) expect(pValue).toBeCloseTo(pValues[i], 5);
}
