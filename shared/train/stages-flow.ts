// Fits the stages, in as many passes as they need.

import type { Flow, Operation, SubFlow } from '../engine/flow/flow.ts';
import { call, defineFlow, defineStep, restartWith } from '../engine/flow/flow.ts';
import { definePass } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Design, FitPass, FitState } from './fit-stages.ts';

const fitting = () => import('./fit-stages.ts');
const summarize = definePass('fit.summarize', async () => (await fitting()).summarizeShards);
const advanceFitting = defineStep('fit.advance', async () => (await fitting()).advanceFitting);

/** A pass for each generation of estimators: those that need nothing from one another share one. */
const passes: SubFlow<FitPass & { shards: number }, Ref<Design>> = defineFlow(
  'fit',
  function* ({ shards, ...pass }) {
    const summary = yield* summarize.over(shards, pass, pass.fitting);
    const state = yield* call(advanceFitting, { ...pass, summary });
    return 'design' in state ? state.design : yield* restartWith({ ...state, shards });
  },
);

export const operations: Operation[] = [passes, ...summarize.operations, advanceFitting];

export function* fitStages(state: FitState, shards: number): Flow<Ref<Design>> {
  return 'design' in state ? state.design : yield* call(passes, { ...state, shards });
}
