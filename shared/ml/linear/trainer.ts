import type { Trainer } from '../trainer.ts';
import { inMemory } from './in-memory.ts';
import type { LinearModel } from './linear-model.ts';
import { partsOf } from './parts.ts';
import { alongPath, penaltyPaths } from './penalty-path.ts';
import type { LinearParams } from './problem.ts';
import { inRounds } from './rounds.ts';

/** Newton's method or L-BFGS on the model's loss, with Spark's elastic net. */
export function linearTrainer<Params extends LinearParams, State, Details, Target>(
  model: LinearModel<Params, State, Details, Target>,
): Trainer<Params, State, Details, Target> {
  const trainer: Trainer<LinearParams> = {
    inMemory: (fit, context) => inMemory(model, fit, context),
    parts: partsOf(model),
    inRounds: (fit, plan, context) => inRounds(model, fit, plan, context),
    paths: (fit, grid) => penaltyPaths(model, fit, grid),
    alongPath: (...path) => alongPath(model, ...path),
    weigh: model.weigh,
  };
  return trainer as Trainer<Params, State, Details, Target>;
}
