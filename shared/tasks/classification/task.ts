import { keepLoaded } from '../../keep-loaded.ts';
import type { Task } from '../task.ts';
import { classOutputs } from './outputs.ts';
import { responseKeys } from './schemas.ts';
import type { Classes, ClassScores } from './target.ts';
import { CLASS_METRICS, CLASS_TUNING_METRICS } from './target.ts';

const CLASSES_SHOWN = 12;

export const classification: Task<Classes, ClassScores> = {
  metrics: CLASS_METRICS,
  tuningMetrics: CLASS_TUNING_METRICS,
  loss: 'logLoss',
  keys({ z }) {
    const cost = z.strictObject({
      falsePositive: z.number().positive(),
      falseNegative: z.number().positive(),
    });
    return {
      pipeline: {
        positive: z.union([z.string(), z.number(), z.boolean()], 'expected one of the classes').optional(),
      },
      tune: { threshold: z.union([z.literal('f1'), z.strictObject({ cost })]).optional() },
      promote: { allowNewClasses: z.boolean().optional() },
    };
  },
  outputColumns: ['prediction', 'probability', 'rawPrediction'],
  predictsIndices: true,
  responseKeys,

  isWhole: ({ classes }) => Array.isArray(classes),
  labelNames: ({ classes }) => classes.map(String),
  scoresPerRow: ({ classes }) => classes.length,
  describe: ({ classes, positive }) => ({ classes, positive: classes[positive] }),
  inWords: ({ classes }: Pick<Classes, 'classes'>) =>
    classes.length > CLASSES_SHOWN ? `${classes.length} classes` : `classes ${classes.join(', ')}`,
  outputs: classOutputs,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(async () => (await import('./report/report.ts')).report),
  interop: keepLoaded(async () => (await import('./interop.ts')).interop),
};
