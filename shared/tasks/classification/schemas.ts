import type { ParamKit } from '../../stages/param-kit.ts';
import type { ResponseKeys } from '../task.ts';

export function responseKeys({ z }: ParamKit): ResponseKeys {
  const classValue = z.union([z.string(), z.number()]);
  const classes = z.array(classValue);
  const byClass = z.array(z.number()).describe('In the order of `classes`');
  return {
    described: { classes, positive: classValue },
    head: { classes },
    answer: { prediction: classValue, probability: byClass, rawPrediction: byClass },
    explained: { class: classValue },
    metrics: {
      auc: z.number().nullable(),
      accuracy: z.number(),
      logLoss: z.number(),
      precision: z.number(),
      recall: z.number(),
      f1: z.number(),
      confusion: z.array(z.array(z.int())).describe('By actual class, then by predicted class'),
    },
  };
}
