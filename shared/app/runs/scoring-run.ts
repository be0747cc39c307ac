import type { ScoringRefs } from '../../batch/job.ts';
import { scoreFile } from '../../batch/scoring-flow.ts';
import { call, callAsBatch, defineFlow, type SubFlow } from '../../engine/flow/flow.ts';
import { carryOut, weighed } from './job-size.ts';
import { SCORING_RUN_FLOW } from './request-scoring.ts';
import { defineRunStep } from './run-context.ts';
import { recordingFailure } from './training-run.ts';

const steps = () => import('./scoring-steps.ts');

export const planScoring = defineRunStep('run.score.plan', async () => (await steps()).planScoring);
export const endScoring = defineRunStep('run.score.end', async () => (await steps()).endScoring);

export const beginScoring = defineFlow('run.score.begin', function* (_input: null) {
  return yield* weighed(yield* call(planScoring, null));
});

export const scoreAndEnd = defineFlow('run.score.work', function* (refs: ScoringRefs) {
  yield* call(endScoring, yield* scoreFile(refs));
});

/** The scoring workflow as the app runs it: from `score` into `predictions`, with the live model. */
export const scoringRun: SubFlow<null, void> = defineFlow(SCORING_RUN_FLOW, () =>
  recordingFailure(function* () {
    yield* carryOut(scoreAndEnd, yield* callAsBatch(beginScoring, null));
  }),
);
