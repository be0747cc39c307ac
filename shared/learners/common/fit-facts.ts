import type { Training } from '../../ml/training.ts';
import { count } from '../../words.ts';
import type { Facts, LearnerState } from '../learner.ts';

export function fitFacts({
  state,
  iterations,
  converged,
  objective,
}: Training<object, LearnerState & { features: number[] }>): Facts {
  return {
    Iterations: count(iterations),
    Converged: converged ? 'yes' : 'no',
    Objective: objective.toPrecision(7),
    'Features in use': `${count(state.features.length)} of ${count(state.numFeatures)}`,
  };
}
