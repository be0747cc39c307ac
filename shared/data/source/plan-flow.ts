// Plans a data set into shards. A few small files take one step. Otherwise files are opened in batches, large CSV
// files are surveyed in ranges, side by side, and a last step joins what was found.
import {
  call,
  defineFlow,
  defineStep,
  type Flow,
  type Operation,
  restartWith,
  type SubFlow,
} from '../../engine/flow/flow.ts';
import { definePass } from '../../engine/flow/pass.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import type { OpenedFile } from './open-file.ts';
import type { SourcePlan, SourceRequest } from './plan.ts';

export interface PlannedSource {
  plan: Ref<SourcePlan>;
  shards: number;
}

export interface Opened {
  request: Ref<SourceRequest>;
  files: Ref<OpenedFile[]>;
}

export interface RangesToSurvey extends Opened {
  ranges: number;
}

const steps = () => import('./steps.ts');

const start = defineStep('source.start', async () => (await steps()).start);
const openFiles = definePass('source.open', async () => (await steps()).openFiles, { isHeavy: true });
const divide = defineStep('source.divide', async () => (await steps()).divide);
const surveyRanges = definePass('source.survey', async () => (await steps()).surveyRanges);
const finish = defineStep('source.finish', async () => (await steps()).finish);

const finishInTurns: SubFlow<Opened, PlannedSource> = defineFlow('source.finish.turns', function* (opened) {
  return (yield* call(finish, opened)) ?? (yield* restartWith(opened));
});

export const operations: Operation[] = [
  start,
  ...openFiles.operations,
  divide,
  ...surveyRanges.operations,
  finish,
  finishInTurns,
];

export function* planSource(request: Ref<SourceRequest>): Flow<PlannedSource> {
  let state = yield* call(start, request);
  if ('batches' in state) {
    const files = yield* openFiles.over(state.batches, request, request);
    state = yield* call(divide, { request, files });
  }
  if ('plan' in state) return state;
  yield* surveyRanges.over(state.ranges, request, request);
  const opened = { request, files: state.files };
  return (yield* call(finish, opened)) ?? (yield* call(finishInTurns, opened));
}
