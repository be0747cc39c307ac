import type { ParamKit } from '../../stages/param-kit.ts';
import type { ResponseKeys } from '../task.ts';

export function responseKeys({ z }: ParamKit): ResponseKeys {
  return {
    described: { hasIntervals: z.boolean().describe('Whether it can answer `?interval=`') },
    head: {},
    answer: {
      prediction: z.number(),
      interval: z
        .array(z.number())
        .length(2)
        .optional()
        .describe('The low and high ends of the prediction interval that `?interval=` asked for'),
    },
    explained: {},
    metrics: { rmse: z.number(), mae: z.number(), r2: z.number().nullable() },
  };
}
