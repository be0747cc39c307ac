import * as z from 'zod';

const MAX_FOLDS = 20;
const MAX_CANDIDATES = 200;
/** How closely `threshold` and `thresholds` must agree where both are given, as in Spark. */
const THRESHOLD_AGREEMENT = 1e-5;

const column = z.string().min(1);
const fraction = z.number().min(0).max(1);

/** The parameters that a tuning grid may vary. */
const tunable = {
  regParam: z.number().min(0),
  elasticNetParam: fraction,
  fitIntercept: z.boolean(),
  standardization: z.boolean(),
  classWeight: z.enum(['none', 'balanced']),
};

const shape = z.strictObject({
  featuresCol: column.default('features'),
  labelCol: column.default('label'),
  weightCol: column.optional(),
  predictionCol: column.default('prediction'),
  probabilityCol: column.default('probability'),
  rawPredictionCol: column.default('rawPrediction'),
  family: z.enum(['auto', 'binomial', 'multinomial']).default('auto'),
  regParam: tunable.regParam.default(0),
  elasticNetParam: tunable.elasticNetParam.default(0),
  fitIntercept: tunable.fitIntercept.default(true),
  standardization: tunable.standardization.default(true),
  maxIter: z.int().min(0).default(100),
  tol: z.number().min(0).default(1e-6),
  /** The positive class is predicted where its probability is strictly above this. */
  threshold: fraction.optional(),
  /** One for each class, in order. */
  thresholds: z.array(z.number().min(0)).min(2).optional(),
  // Spark's performance settings. They change no result there, and nothing here.
  aggregationDepth: z.int().min(2).optional(),
  maxBlockSizeInMB: z.number().min(0).optional(),
  classWeight: tunable.classWeight.default('none'),
  solver: z.enum(['auto', 'gradient-descent']).default('auto'),
  /** For gradient-descent: the length of a step along the mean gradient. */
  stepSize: z.number().positive().optional(),
});

export type LogisticRegressionParams = z.output<typeof shape>;

export const logisticRegressionParams = shape.superRefine((params, context) => {
  for (const [key, message] of [...thresholdFaults(params), ...solverFaults(params)]) {
    context.addIssue({ code: 'custom', path: [key], message });
  }
});

type Fault = [key: keyof LogisticRegressionParams, message: string];

function* thresholdFaults({ threshold, thresholds }: LogisticRegressionParams): Generator<Fault> {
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

function* solverFaults(params: LogisticRegressionParams): Generator<Fault> {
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
  const defaults = shape.parse({});
  for (const key of ['regParam', 'elasticNetParam'] as const) {
    if (params[key] !== 0) yield refusal(key, 'it has no penalty');
  }
  if (params.weightCol !== undefined) yield refusal('weightCol', 'it weighs all rows alike');
  if (params.classWeight !== 'none') yield refusal('classWeight', 'it weighs all rows alike');
  if (params.family === 'multinomial') yield refusal('family', 'it fits only binomial models');
  if (params.tol !== defaults.tol) yield refusal('tol', 'it always takes maxIter steps');
}

const choices = <Value extends z.ZodType>(value: Value) => z.array(value).min(1).optional();

const grid = z
  .strictObject({
    regParam: choices(tunable.regParam),
    elasticNetParam: choices(tunable.elasticNetParam),
    fitIntercept: choices(tunable.fitIntercept),
    standardization: choices(tunable.standardization),
    classWeight: choices(tunable.classWeight),
  })
  .refine(
    (lists) => Object.values(lists).reduce((count, list) => count * (list?.length ?? 1), 1) <= MAX_CANDIDATES,
    `The grid has more than ${MAX_CANDIDATES} combinations. List fewer values.`,
  );

const cost = z.strictObject({ falsePositive: z.number().positive(), falseNegative: z.number().positive() });

export const tuneOptions = z.strictObject({
  /** `auto` is a range of regParam. It is the default unless `threshold` comes with the pipeline's own stages. */
  grid: z.union([z.literal('auto'), grid]).optional(),
  folds: z.int().min(2).max(MAX_FOLDS).default(5),
  metric: z.enum(['logLoss', 'auc', 'accuracy', 'f1']).default('logLoss'),
  threshold: z.union([z.literal('f1'), z.strictObject({ cost })]).optional(),
});

export type TuneOptions = z.output<typeof tuneOptions>;
export type TuningMetric = TuneOptions['metric'];
export type TunedParams = Partial<Pick<LogisticRegressionParams, keyof typeof tunable>>;
