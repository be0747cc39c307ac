// A small job runs in one activity, and a large one fans out. The flow is the same.

import type { SourceRequest } from '../../data/source/plan.ts';
import { call, callAsBatch, defineStep, type Flow, type SubFlow } from '../../engine/flow/flow.ts';
import type { Ref } from '../../engine/flow/work-store.ts';

export interface Planned<Refs> {
  refs: Refs;
  isSmall: boolean;
}

export const weighJob = defineStep('run.weigh', async () => (await import('./small-job.ts')).isSmallJob);

export function* weighed<Refs extends { request: Ref<SourceRequest> }>(refs: Refs): Flow<Planned<Refs>> {
  return { refs, isSmall: yield* call(weighJob, refs.request) };
}

export function carryOut<Refs>(work: SubFlow<Refs, void>, { refs, isSmall }: Planned<Refs>): Flow<void> {
  return isSmall ? callAsBatch(work, refs) : work.run(refs);
}
