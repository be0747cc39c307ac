import { STATE_LABEL } from '../invoke.ts';
import { findFunction } from '../load-app.ts';
import { messageOf } from '../log.ts';
import type { Runtime } from '../runtime.ts';
import type { TypedData } from '../worker-protocol.ts';
import type { CallTask, Execution, Outcome } from './instance.ts';
import { type OrchestratorState, SCHEMA_VERSION } from './protocol.ts';

/** Azure appends 2 KB of this kind to the error of a failed activity, so no app should show that error. */
export const STACK_TRACE = JSON.stringify({
  $type: 'Microsoft.Azure.WebJobs.Host.FunctionInvocationException, Microsoft.Azure.WebJobs.Host',
  StackTrace: '   at Microsoft.Azure.WebJobs.Host.Executors.FunctionExecutor.TryExecuteAsync()\r\n'.repeat(
    24,
  ),
});

export async function callActivity(
  { app, invoke }: Runtime,
  { call, instanceId }: CallTask,
): Promise<Outcome> {
  try {
    const fn = findFunction(app, 'activityTrigger', call.name);
    if (!fn) throw new Error('The app has no such activity.');
    // The library has already made JSON of a string.
    const string = typeof call.input === 'string' ? call.input : JSON.stringify(call.input);
    const triggerMetadata = { instanceId: { string: instanceId } };
    return { result: toJson(await invoke(fn, { string }, { instanceId, triggerMetadata })) };
  } catch (error) {
    return { failure: `Activity function '${call.name}' failed: ${messageOf(error)}` };
  }
}

function toJson({ json, string, int, double, bytes }: TypedData = {}): string {
  return (
    json ??
    JSON.stringify(string ?? int ?? double ?? (bytes && Buffer.from(bytes).toString('base64')) ?? null)
  );
}

/** Replays an execution's history through the app's orchestrator. */
export async function callOrchestrator(
  { app, settings, invoke }: Runtime,
  execution: Execution,
): Promise<OrchestratorState> {
  const { name, instanceId, version, input, history, parent } = execution;
  const fn = findFunction(app, 'orchestrationTrigger', name);
  if (!fn) return failed('The app has no such orchestrator.');
  const { defaultVersion, versionMatchStrategy, versionFailureStrategy } = settings.durableTask;
  if (versionMatchStrategy === 'Strict' && versionFailureStrategy === 'Fail' && version !== defaultVersion)
    return failed(`VersionMismatch: it has version ${version}, and the app has ${defaultVersion}.`);
  const string = JSON.stringify({
    history: history.map((event) => ({ IsPlayed: false, ...event })),
    input,
    instanceId,
    isReplaying: execution.actions.length > 0,
    parentInstanceId: parent?.instanceId ?? null,
    upperSchemaVersion: SCHEMA_VERSION,
  });
  try {
    return JSON.parse(toJson(await invoke(fn, { string }, { instanceId, historyLength: history.length })));
  } catch (error) {
    const text = error instanceof Error ? error.message : '';
    const label = text.indexOf(STATE_LABEL);
    // No answer came, as when the worker dies. Azure takes that for a replay that made no calls.
    if (label < 0) return failed(`Non-Deterministic workflow detected: ${messageOf(error)}`);
    return {
      error: 'It threw something other than an Error.',
      ...JSON.parse(text.slice(label + STATE_LABEL.length)),
    };
  }
}

const failed = (error: string): OrchestratorState => ({ isDone: false, actions: [[]], error });
