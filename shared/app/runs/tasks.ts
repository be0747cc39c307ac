import { SCORING_TASKS } from '../../batch/scoring-flow.ts';
import { TaskRegistry } from '../../engine/flow/drive.ts';
import type { Task } from '../../engine/flow/flow.ts';
import { TRAINING_TASKS } from '../../train/training-flow.ts';
import { weighJob } from './job-size.ts';
import { defineRunStep } from './run-context.ts';
import { parseRunId } from './run-id.ts';
import { RUN_STEPS, type RunStep } from './run-record.ts';
import { beginScoring, endScoring, planScoring, scoreAndEnd, scoringRun } from './scoring-run.ts';
import {
  admit,
  beginTraining,
  failRun,
  planRun,
  publishRun,
  repeating,
  tidyUp,
  trainAndPublish,
  trainingRun,
} from './training-run.ts';

const SHOWN: Record<RunStep, Task[]> = {
  ...TRAINING_TASKS,
  plan: [planRun, planScoring, weighJob, ...TRAINING_TASKS.plan, ...SCORING_TASKS.plan],
  score: SCORING_TASKS.score,
  publish: [publishRun, ...SCORING_TASKS.publish, endScoring],
};
const FLOWS: Task[] = [
  trainingRun,
  beginTraining,
  trainAndPublish,
  scoringRun,
  beginScoring,
  scoreAndEnd,
  repeating,
];
const BOOKKEEPING: Task[] = [admit, failRun, tidyUp];

export const APP_TASKS = new TaskRegistry(
  [...Object.values(SHOWN).flat(), ...FLOWS, ...BOOKKEEPING].map(withOwnCache),
);

export function stepShownFor(task: string): RunStep | undefined {
  return RUN_STEPS.find((step) => SHOWN[step].some(({ name }) => name === task));
}

/** Training prunes the pipeline's cache at any time, so what a scoring run would cache goes with its scratch. */
function withOwnCache(task: Task): Task {
  if (task.kind === 'flow') return task;
  return defineRunStep(task.name, async () => (input: never, context) => {
    const isScoring = parseRunId(context.run)?.kind === 'score';
    return task.run(input, isScoring ? { ...context, cache: context.work } : context);
  });
}
