import type { ParamKit } from '../../stages/param-kit.ts';

/** The parameters that Spark's linear regressors share. */
export function regressorParams({ z, columnName }: ParamKit) {
  return {
    featuresCol: columnName.default('features'),
    labelCol: columnName.default('label'),
    weightCol: columnName.optional(),
    predictionCol: columnName.default('prediction'),
    regParam: z.number().min(0).default(0),
    fitIntercept: z.boolean().default(true),
    tol: z.number().min(0).default(1e-6),
    // A performance setting of Spark's. It changes no result there, and nothing here.
    aggregationDepth: z.int().min(2).optional(),
  };
}
