import type { TaskInterop } from '../task.ts';
import type { Quantity } from './target.ts';

/** Spark's prediction is the quantity itself. */
export const interop: TaskInterop<Quantity> = {
  importTarget: () => ({ task: 'regression' }),
  sparkStages: () => [],
};
