// Formats 1 and 2 of a model knew one learner and one task, and held their keys at the top level. A model of that
// learner is still written so, for older releases to serve.

import type { FittedLearner } from '../learners/learner.ts';
import type { Target } from '../tasks/prediction.ts';

const [LEARNER, TASK] = ['LogisticRegression', 'classification'];

interface Nested {
  learner: FittedLearner;
  target: Target;
}

/** Undefined where only a later format can hold it. */
export function toFlatLayout({
  learner,
  target: { task: _, ...target },
  ...rest
}: Nested): object | undefined {
  return learner.type === LEARNER ? { ...rest, classifier: learner.state, ...target } : undefined;
}

/** Leaves a document of a later format as it is. */
export function fromFlatLayout<Stored extends Nested>(stored: Stored): Stored {
  if ('learner' in (stored as object)) return stored;
  const { classifier, classes, positive, ...rest } = stored as Stored &
    Record<'classifier' | 'classes' | 'positive', unknown>;
  const nested = { learner: { type: LEARNER, state: classifier }, target: { task: TASK, classes, positive } };
  return { ...rest, ...nested } as unknown as Stored;
}
