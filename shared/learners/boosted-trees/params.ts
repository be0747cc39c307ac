import type * as Zod from 'zod';
import { BOOSTING_DEFAULTS as DEFAULTS } from '../../ml/trees/boosting-params.ts';
import type { ParamKit } from '../../stages/param-kit.ts';
import { classifierParams, type Parsed } from '../common/cart-params.ts';

export const REGRESSION_OBJECTIVES = ['squared', 'absolute', 'poisson', 'quantile'] as const;
export type RegressionObjective = (typeof REGRESSION_OBJECTIVES)[number];

/** LightGBM's names for them. */
const OBJECTIVE_ALIASES = {
  regression: 'squared',
  regression_l2: 'squared',
  l2: 'squared',
  mse: 'squared',
  regression_l1: 'absolute',
  l1: 'absolute',
  mae: 'absolute',
} as const;
type Alias = keyof typeof OBJECTIVE_ALIASES;

/** LightGBM's own limit. */
const MAX_LEAVES = 131_072;
const MAX_BIN = 65_535;

function sharedShape({ z, columnName }: ParamKit) {
  const atLeast = (least: number, usual: number) => z.int().min(least).default(usual);
  const amount = (usual: number) => z.number().min(0).default(usual);
  const share = (usual: number) => z.number().positive().max(1).default(usual);
  return {
    featuresCol: columnName.default('features'),
    labelCol: columnName.default('label'),
    weightCol: columnName.optional(),
    predictionCol: columnName.default('prediction'),
    numIterations: atLeast(0, DEFAULTS.numIterations),
    learningRate: z.number().positive().default(DEFAULTS.learningRate),
    numLeaves: z.int().min(2).max(MAX_LEAVES).default(DEFAULTS.numLeaves),
    maxDepth: atLeast(-1, DEFAULTS.maxDepth),
    minDataInLeaf: atLeast(0, DEFAULTS.minDataInLeaf),
    minSumHessianInLeaf: amount(DEFAULTS.minSumHessianInLeaf),
    minGainToSplit: amount(DEFAULTS.minGainToSplit),
    lambdaL1: amount(DEFAULTS.lambdaL1),
    lambdaL2: amount(DEFAULTS.lambdaL2),
    maxDeltaStep: amount(DEFAULTS.maxDeltaStep),
    maxBin: z.int().min(2).max(MAX_BIN).default(DEFAULTS.maxBin),
    featureFraction: share(DEFAULTS.featureFraction),
    baggingFraction: share(DEFAULTS.baggingFraction),
    baggingFreq: atLeast(0, DEFAULTS.baggingFreq),
    extraTrees: z.boolean().default(DEFAULTS.extraTrees),
    earlyStoppingRound: atLeast(0, DEFAULTS.earlyStoppingRound),
    /** The share of the training rows that early stopping holds out. */
    validationFraction: z.number().positive().lt(1).default(0.1),
    seed: z.int().default(DEFAULTS.seed),
    catSmooth: amount(DEFAULTS.catSmooth),
    catl2: amount(DEFAULTS.catl2),
    maxCatThreshold: atLeast(1, DEFAULTS.maxCatThreshold),
    maxCatToOnehot: atLeast(1, DEFAULTS.maxCatToOnehot),
    minDataPerGroup: atLeast(1, DEFAULTS.minDataPerGroup),
  };
}

export const classifierShape = (kit: ParamKit) => ({
  ...sharedShape(kit),
  ...classifierParams(kit),
  /** The label decides. If given, it must agree. */
  objective: kit.z.enum(['binary', 'multiclass']).optional(),
});

function regressorShape(kit: ParamKit) {
  const { z } = kit;
  const names = [...REGRESSION_OBJECTIVES, ...(Object.keys(OBJECTIVE_ALIASES) as Alias[])];
  return {
    ...sharedShape(kit),
    objective: z.enum(names, `expected ${REGRESSION_OBJECTIVES.join(', ')}`).default('squared'),
    /** The quantile. By default 0.9. */
    alpha: z.number().positive().lt(1).optional(),
  };
}

export function regressorParams(kit: ParamKit): Zod.ZodType<RegressorParams> {
  return kit.z.strictObject(regressorShape(kit)).superRefine(({ objective, alpha }, context) => {
    if (alpha === undefined || objective === 'quantile') return;
    const message = 'Only objective: quantile takes an alpha. Add that, or remove alpha.';
    context.addIssue({ code: 'custom', path: ['alpha'], message });
  });
}

export function objectiveName({ objective }: RegressorParams): RegressionObjective {
  return OBJECTIVE_ALIASES[objective as Alias] ?? objective;
}

export type BoostedParams = Parsed<typeof sharedShape>;
export type ClassifierParams = Parsed<typeof classifierShape>;
export type RegressorParams = Parsed<typeof regressorShape>;
