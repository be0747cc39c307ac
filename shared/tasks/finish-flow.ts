// From tallies to evaluations, for training and for batch scoring.

import type { Flow, Operation } from '../engine/flow/flow.ts';
import { call, defineStep } from '../engine/flow/flow.ts';
import { definePass } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Tallied } from './finish-steps.ts';
import type { EvaluationsByName, Finish } from './task-training.ts';

const steps = () => import('./finish-steps.ts');
const finishParts = defineStep('evaluate.finish', async () => (await steps()).finishParts);
const partPass = definePass('evaluate.part', async () => (await steps()).evaluateParts, { isHeavy: true });
const conclude = defineStep('evaluate.conclude', async () => (await steps()).concludeParts);

export const operations: Operation[] = [finishParts, ...partPass.operations, conclude];

/**
 * Evaluates each named set of rows from the summaries of a pass, or from up to FAN_OUT of its parts.
 * `key` tells apart the evaluations of one run.
 */
export function* finishEvaluation(
  task: string,
  parts: Ref<Tallied>[],
  key: string,
): Flow<Ref<EvaluationsByName>> {
  return yield* completeEvaluation(task, yield* call(finishParts, { task, parts, key }), key);
}

export function* completeEvaluation(task: string, finish: Finish, key: string): Flow<Ref<EvaluationsByName>> {
  if ('evaluations' in finish) return finish.evaluations;
  const { plan } = finish;
  return yield* call(conclude, {
    task,
    plan,
    parts: yield* partPass.over(finish.parts, { task, plan }, key),
  });
}
