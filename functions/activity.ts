import type { InvocationContext } from '@azure/functions';
import { pipelineOfRun } from '../shared/app/run-id.ts';
import { CrashGuard } from '../shared/app/runs/crash-guard.ts';
import { APP_OPERATIONS, stepShownFor } from '../shared/app/runs/operations.ts';
import { type StepCall, StepRunner } from '../shared/app/runs/run-step.ts';
import { runOver } from '../shared/app/runs/run-tracker.ts';
import { BATCH, runBatch } from '../shared/engine/flow/batch.ts';
import type { Outcome } from '../shared/engine/flow/flow.ts';
import { sizingFrom } from '../shared/engine/settings.ts';
import { INTERNAL_FAILURE, toFailure } from '../shared/errors.ts';
import { instance, log } from './instance.ts';
import { type ActivityMessage, type Message, type Packed, pack, VERSION } from './messages.ts';

let guard: CrashGuard | undefined;
let runner: StepRunner | undefined;

export async function runActivity(message: ActivityMessage, context: InvocationContext): Promise<Packed> {
  // Its input and its blobs are another release's. Its orchestration fails next, and the run is then resumed.
  if (message.version !== VERSION) return pack({ failure: toFailure(runOver()) });
  guard ??= new CrashGuard(instance().storage);
  return pack(await guard.run(message, () => runCall(message, context)));
}

async function runCall({ run, resumes, name, json }: Message, context: InvocationContext): Promise<Outcome> {
  const runOne = (name: string, input: unknown) => runStep({ run, resumes, name, input }, context);
  if (name !== BATCH) return runOne(name, JSON.parse(json));
  try {
    const { stepMilliseconds } = sizingFrom(process.env);
    return { value: await runBatch(JSON.parse(json), APP_OPERATIONS, runOne, stepMilliseconds) };
  } catch (error) {
    // A bad setting, which the steps will report.
    return { failure: toFailure(error) };
  }
}

async function runStep(call: StepCall, context: InvocationContext): Promise<Outcome> {
  const { run, name } = call;
  const { storage, models } = instance();
  runner ??= new StepRunner(storage, process.env);
  const startedAt = performance.now();
  const outcome = await runner.run(call);
  const milliseconds = Math.round(performance.now() - startedAt);
  const failure = 'failure' in outcome ? outcome.failure : undefined;
  const cause = failure?.code === INTERNAL_FAILURE ? failure.message : undefined;
  log(context, 'step', { run, step: name, milliseconds, failure: failure?.code, cause });
  if (stepShownFor(name) === 'publish') await models.refresh(pipelineOfRun(run));
  return outcome;
}
