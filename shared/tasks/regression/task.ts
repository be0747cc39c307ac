import { keepLoaded } from '../../keep-loaded.ts';
import type { Task } from '../task.ts';
import { isWholeCalibration } from './intervals/calibration.ts';
import { quantityOutputs } from './outputs.ts';
import { responseKeys } from './schemas.ts';
import type { Quantity, QuantityScores } from './target.ts';
import { QUANTITY_METRICS, QUANTITY_TUNING_METRICS } from './target.ts';

export const regression: Task<Quantity, QuantityScores> = {
  metrics: QUANTITY_METRICS,
  tuningMetrics: QUANTITY_TUNING_METRICS,
  loss: 'rmse',
  keys: () => ({ pipeline: {}, tune: {}, promote: {} }),
  outputColumns: ['prediction'],
  responseKeys,

  isWhole: ({ calibration }) => calibration === undefined || isWholeCalibration(calibration ?? {}),
  labelNames: () => [],
  scoresPerRow: () => 1,
  describe: ({ calibration }) => ({ hasIntervals: calibration !== undefined }),
  inWords: () => 'a quantity',
  outputs: quantityOutputs,

  training: keepLoaded(async () => (await import('./training.ts')).training),
  report: keepLoaded(async () => (await import('./report/report.ts')).report),
  interop: keepLoaded(async () => (await import('./interop.ts')).interop),
};
