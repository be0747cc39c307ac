import type { InvocationContext } from '@azure/functions';
import { INTERNAL_FAILURE, toFailure } from '../shared/errors.ts';
import { BATCH, runBatch } from '../shared/flow/batch.ts';
import type { Outcome } from '../shared/flow/flow.ts';
import { pipelineOfRun } from '../shared/runs/run-id.ts';
import { type StepCall, StepRunner } from '../shared/runs/run-step.ts';
import { APP_TASKS, stepShownFor } from '../shared/runs/tasks.ts';
import { sizingFrom } from '../shared/settings.ts';
import { instance, log } from './instance.ts';
import { type Message, type Packed, pack } from './messages.ts';

let runner: StepRunner | undefined;

export async function runActivity({ run, name, json }: Message, context: InvocationContext): Promise<Packed> {
  const runOne = (name: string, input: unknown) => runStep({ run, name, input }, context);
  if (name !== BATCH) return pack(await runOne(name, JSON.parse(json)));
  try {
    const { stepMilliseconds } = sizingFrom(process.env);
    return pack({ value: await runBatch(JSON.parse(json), APP_TASKS, runOne, stepMilliseconds) });
  } catch (error) {
    // A bad setting, which the steps will report.
    return pack({ failure: toFailure(error) });
  }
}

async function runStep({ run, name, input }: StepCall, context: InvocationContext): Promise<Outcome> {
  const { storage, models } = instance();
  runner ??= new StepRunner(storage, process.env);
  const startedAt = performance.now();
  const outcome = await runner.run({ run, name, input });
  const milliseconds = Math.round(performance.now() - startedAt);
  const failure = 'failure' in outcome ? outcome.failure : undefined;
  const cause = failure?.code === INTERNAL_FAILURE ? failure.message : undefined;
  log(context, 'step', { run, step: name, milliseconds, failure: failure?.code, cause });
  if (stepShownFor(name) === 'publish') await models.refresh(pipelineOfRun(run));
  return outcome;
}
