import type { Ref } from '../engine/flow/work-store.ts';
import type { LearnerSpec } from '../learners/learner.ts';
import type { ExampleSet } from '../ml/examples.ts';
import type { TuneOptions, Tuning } from '../ml/training.ts';
import type { Target } from '../tasks/prediction.ts';

export interface TrainingRequest {
  examples: ExampleSet;
  learner: LearnerSpec;
  target: Ref<Target>;
  tune?: TuneOptions;
  /** How the parameters were chosen, once they are. */
  tuning?: Ref<Tuning>;
}

export interface FitRequest extends Omit<TrainingRequest, 'tune'> {
  /** The training is stored under this, and scratch values under longer names. */
  key: string;
}
