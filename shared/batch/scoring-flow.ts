// The one scoring workflow. Each part of a file is scored into one block of the output, and a last step makes
// the blocks visible together.

import { planSource } from '../data/source/plan-flow.ts';
import { call, defineStep, type Flow, type Operation } from '../engine/flow/flow.ts';
import { definePass } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { UserError } from '../errors.ts';
import { finishEvaluation } from '../tasks/finish-flow.ts';
import type { ScoringRefs } from './job.ts';
import type { ScoringSummary } from './summary.ts';

const MAX_ATTEMPTS = 3;

const bind = defineStep('score.bind', async () => (await import('./bind.ts')).bindScoring);
const scoreParts = definePass('score.part', async () => (await import('./score-parts.ts')).scoreParts);
const joinSlices = definePass('score.join', async () => (await import('./sliced-output.ts')).joinSlices);
const commit = defineStep('score.commit', async () => (await import('./commit.ts')).commitOutput);

/** By the step of a run that they are shown as. The flow also calls those of the source and of evaluation. */
export const SCORING_OPERATIONS = {
  plan: [bind],
  score: [...scoreParts.operations, ...joinSlices.operations],
  publish: [commit],
} satisfies Record<string, Operation[]>;

export function* scoreFile({ job, request }: ScoringRefs): Flow<Ref<ScoringSummary>> {
  const { scoring, parts, labelledTask, hasSlices } = yield* call(bind, {
    job,
    ...(yield* planSource(request)),
  });
  // Another write to the output's path discards the blocks, and they are then made again.
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    const key = `scored-${attempt}`;
    const scored = yield* scoreParts.over(parts, scoring, key);
    const joined = hasSlices ? yield* joinSlices.over(parts, { scoring, scored }, key) : undefined;
    const evaluations = labelledTask ? yield* finishEvaluation(labelledTask, [scored], key) : undefined;
    const summary = yield* call(commit, { scoring, scored, joined, evaluations });
    if (summary) return summary;
  }
  throw new UserError(
    'output-contended',
    `Something else wrote to the output's path during each of ${MAX_ATTEMPTS} attempts. Stop it, and upload the file again.`,
  );
}
