// Registers what `df.app.orchestration` and `df.app.activity` would, but loads durable-functions only when it is
// first needed: it takes as long to load as all the rest, and an instance that predicts never uses it.
import { app, type InvocationContext, input, trigger } from '@azure/functions';
import type { Launch } from '../shared/app/runs/request-run.ts';
import { ACTIVITY, type ActivityMessage, ORCHESTRATOR } from './messages.ts';

app.generic(ORCHESTRATOR, {
  trigger: trigger.generic({ type: 'orchestrationTrigger' }),
  handler: async (history: unknown, context) =>
    (await import('./orchestration.ts')).orchestrate(history, context),
});

app.generic(ACTIVITY, {
  trigger: trigger.generic({ type: 'activityTrigger' }),
  handler: async (message: ActivityMessage, context) =>
    (await import('./activity.ts')).runActivity(message, context),
});

export const durableClient = () => input.generic({ type: 'durableClient' });

export function launcher(context: InvocationContext): Launch {
  return async (run) => (await import('./launch.ts')).launch(context, run);
}
