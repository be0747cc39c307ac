import type * as Zod from 'zod';
import type { ParamKit } from '../../stages/param-kit.ts';
import { regressorParams } from '../common/params.ts';

function shapeOf(kit: ParamKit) {
  const { z } = kit;
  return z.strictObject({
    ...regressorParams(kit),
    elasticNetParam: z.number().min(0).max(1).default(0),
    standardization: z.boolean().default(true),
    maxIter: z.int().min(0).default(100),
    loss: z.enum(['squaredError', 'huber']).default('squaredError'),
    /** For Huber: errors beyond this many times the fitted scale count linearly. */
    epsilon: z.number().gt(1).default(1.35),
    /** Spark's two solvers scale the penalty a little differently, and that is all that this chooses. */
    solver: z.enum(['auto', 'normal', 'l-bfgs']).default('auto'),
    maxBlockSizeInMB: z.number().min(0).optional(),
  });
}

export type LinearRegressionParams = Zod.output<ReturnType<typeof shapeOf>>;

export function linearRegressionParams(kit: ParamKit) {
  return shapeOf(kit).superRefine(({ loss, solver, elasticNetParam }, context) => {
    const refuse = (key: string, what: string) =>
      context.addIssue({
        code: 'custom',
        path: [key],
        message: `As in Spark, loss: huber takes no ${what}. Remove ${key}.`,
      });
    if (loss === 'huber' && solver === 'normal') refuse('solver', 'normal equations');
    if (loss === 'huber' && elasticNetParam > 0) refuse('elasticNetParam', 'L1 penalty');
  });
}
