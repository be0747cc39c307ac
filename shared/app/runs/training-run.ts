import {
  call,
  callAsBatch,
  defineFlow,
  type Flow,
  restartWith,
  type Step,
  type SubFlow,
  sleep,
} from '../../engine/flow/flow.ts';
import { toFailure } from '../../errors.ts';
import type { JobRefs } from '../../train/job.ts';
import { trainModel } from '../../train/training-flow.ts';
import type { Admission, Waiting } from './admit.ts';
import { carryOut, type Planned, weighed } from './job-size.ts';
import { TRAINING_RUN_FLOW } from './request-run.ts';
import { defineRunStep } from './run-context.ts';

/** After the step's own retries. A run whose end went unrecorded would seem to be under way for ever. */
const PATIENCE_MINUTES = [1, 5, 30];

const ending = () => import('./end-run.ts');

export const admit = defineRunStep('run.admit', async () => (await import('./admit.ts')).admit);
export const planRun = defineRunStep('run.plan', async () => (await import('./plan-run.ts')).planRun);
export const publishRun = defineRunStep(
  'run.publish',
  async () => (await import('./publish-run.ts')).publishRun,
);
export const failRun = defineRunStep('run.fail', async () => (await ending()).failRun);
export const tidyUp = defineRunStep('run.tidy', async () => (await ending()).tidyUp);

/** Calls a step until it says that it is done. */
export const repeating: SubFlow<{ step: string; input: unknown }, void> = defineFlow(
  'run.repeat',
  function* (turn) {
    if (!(yield* call<unknown, boolean>({ kind: 'step', name: turn.step }, turn.input)))
      yield* restartWith(turn);
  },
);

export const beginTraining = defineFlow('run.train.begin', function* (waiting: Waiting): Flow<
  Admission | Planned<JobRefs>
> {
  const admission = yield* call(admit, waiting);
  return admission.verdict === 'go' ? yield* weighed(yield* call(planRun, null)) : admission;
});

export const trainAndPublish = defineFlow('run.train.work', function* (refs: JobRefs) {
  yield* callUntilDone(publishRun, { job: refs.job, draft: yield* trainModel(refs) });
});

/** The training workflow as the app runs it: in its turn, from storage, and into the registry. */
export const trainingRun: SubFlow<Waiting | null, void> = defineFlow(TRAINING_RUN_FLOW, (waiting) =>
  recordingFailure(function* () {
    const begun = yield* callAsBatch(beginTraining, waiting ?? { waits: 0 });
    if ('refs' in begun) return yield* carryOut(trainAndPublish, begun);
    if (begun.verdict !== 'wait') return;
    yield* sleep(begun.milliseconds);
    yield* restartWith(begun.waiting);
  }),
);

/** However the body ends, the run's record says so and its scratch blobs go. */
export function* recordingFailure(body: () => Flow<void>): Flow<void> {
  try {
    yield* body();
  } catch (error) {
    yield* callPatiently(failRun, toFailure(error));
  }
  yield* callUntilDone(tidyUp, null);
}

/** Most runs need one turn, and so no sub-flow. */
function* callUntilDone<Input>(step: Step<Input, boolean>, input: Input): Flow<void> {
  if (!(yield* call(step, input))) yield* call(repeating, { step: step.name, input });
}

function* callPatiently<Input>(step: Step<Input, null>, input: Input): Flow<null> {
  for (const minutes of PATIENCE_MINUTES) {
    try {
      return yield* call(step, input);
    } catch {
      yield* sleep(minutes * 60_000);
    }
  }
  return yield* call(step, input);
}
