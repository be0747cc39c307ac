import type * as Zod from 'zod';
import type { Fit } from '../../ml/training.ts';
import type { ParamKit } from '../../stages/param-kit.ts';
import type { Classes } from '../../tasks/classification/target.ts';

const DEFAULT_TOL = 1e-6;
/** How closely `threshold` and `thresholds` must agree where both are given, as in Spark. */
const THRESHOLD_AGREEMENT = 1e-5;

function shapeOf({ z, columnName }: ParamKit) {
  return z.strictObject({
    featuresCol: columnName.default('features'),
    labelCol: columnName.default('label'),
    weightCol: columnName.optional(),
    predictionCol: columnName.default('prediction'),
    probabilityCol: columnName.default('probability'),
    rawPredictionCol: columnName.default('rawPrediction'),
    family: z.enum(['auto', 'binomial', 'multinomial']).default('auto'),
    regParam: z.number().min(0).default(0),
    elasticNetParam: z.number().min(0).max(1).default(0),
    fitIntercept: z.boolean().default(true),
    standardization: z.boolean().default(true),
    maxIter: z.int().min(0).default(100),
    tol: z.number().min(0).default(DEFAULT_TOL),
    /** The positive class is predicted where its probability is strictly above this. */
    threshold: z.number().min(0).max(1).optional(),
    /** One for each class, in order. */
    thresholds: z.array(z.number().min(0)).min(2).optional(),
    // Spark's performance settings. They change no result there, and nothing here.
    aggregationDepth: z.int().min(2).optional(),
    maxBlockSizeInMB: z.number().min(0).optional(),
    classWeight: z.enum(['none', 'balanced']).default('none'),
    solver: z.enum(['auto', 'gradient-descent']).default('auto'),
    /** For gradient-descent: the length of a step along the mean gradient. */
    stepSize: z.number().positive().optional(),
  });
}

export type LogisticParams = Zod.output<ReturnType<typeof shapeOf>>;

export function logisticParams(kit: ParamKit) {
  return shapeOf(kit).superRefine((params, context) => {
    for (const [key, message] of [...thresholdFaults(params), ...solverFaults(params)])
      context.addIssue({ code: 'custom', path: [key], message });
  });
}

type Fault = [key: keyof LogisticParams, message: string];

function* thresholdFaults({ threshold, thresholds }: LogisticParams): Generator<Fault> {
  if (!thresholds) return;
  if (thresholds.filter((value) => value === 0).length > 1) {
    yield ['thresholds', 'At most one of the thresholds may be 0.'];
  } else if (threshold !== undefined) {
    const implied = thresholds[1] / (thresholds[0] + thresholds[1]);
    if (thresholds.length > 2 || Math.abs(implied - threshold) >= THRESHOLD_AGREEMENT) {
      yield ['thresholds', 'threshold and thresholds disagree. Give only one of them.'];
    }
  }
}

function* solverFaults(params: LogisticParams): Generator<Fault> {
  if (params.solver !== 'gradient-descent') {
    if (params.stepSize !== undefined) {
      yield ['stepSize', 'Only solver: gradient-descent takes a stepSize. Remove it.'];
    }
    return;
  }
  const refusal = (key: Fault[0], reason: string): Fault => [
    key,
    `solver: gradient-descent can't honour ${key}: ${reason}. Remove ${key}, or remove solver to use the default one.`,
  ];
  for (const key of ['regParam', 'elasticNetParam'] as const) {
    if (params[key] !== 0) yield refusal(key, 'it has no penalty');
  }
  if (params.weightCol !== undefined) yield refusal('weightCol', 'it weighs all rows alike');
  if (params.classWeight !== 'none') yield refusal('classWeight', 'it weighs all rows alike');
  if (params.family === 'multinomial') yield refusal('family', 'it fits only binomial models');
  if (params.tol !== DEFAULT_TOL) yield refusal('tol', 'it always takes maxIter steps');
}

export type LogisticFit = Fit<LogisticParams, Classes>;
