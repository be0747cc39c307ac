import { SCORING_OPERATIONS } from '../../batch/scoring-flow.ts';
import { OperationRegistry } from '../../engine/flow/drive.ts';
import type { Operation } from '../../engine/flow/flow.ts';
import { TRAINING_OPERATIONS } from '../../train/training-flow.ts';
import { parseRunId } from '../run-id.ts';
import { weighJob } from './job-size.ts';
import { defineRunStep } from './run-context.ts';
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

const SHOWN: Record<RunStep, Operation[]> = {
  ...TRAINING_OPERATIONS,
  plan: [planRun, planScoring, weighJob, ...TRAINING_OPERATIONS.plan, ...SCORING_OPERATIONS.plan],
  score: SCORING_OPERATIONS.score,
  publish: [publishRun, ...SCORING_OPERATIONS.publish, endScoring],
};
const FLOWS: Operation[] = [
  trainingRun,
  beginTraining,
  trainAndPublish,
  scoringRun,
  beginScoring,
  scoreAndEnd,
  repeating,
];
const BOOKKEEPING: Operation[] = [admit, failRun, tidyUp];

export const APP_OPERATIONS = new OperationRegistry(
  [...Object.values(SHOWN).flat(), ...FLOWS, ...BOOKKEEPING].map(withOwnCache),
);

export function stepShownFor(operation: string): RunStep | undefined {
  return RUN_STEPS.find((step) => SHOWN[step].some(({ name }) => name === operation));
}

/** Training prunes the pipeline's cache at any time, so what a scoring run would cache goes with its scratch. */
function withOwnCache(operation: Operation): Operation {
  if (operation.kind === 'flow') return operation;
  return defineRunStep(operation.name, async () => (input: never, context) => {
    const isScoring = parseRunId(context.run)?.kind === 'score';
    return operation.run(input, isScoring ? { ...context, cache: context.work } : context);
  });
}
