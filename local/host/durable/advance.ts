import { messageOf } from '../log.ts';
import type { Runtime } from '../runtime.ts';
import { callOrchestrator } from './call-function.ts';
import {
  callTasks,
  type Execution,
  type Instance,
  newExecution,
  type Outcome,
  removeExecution,
  type Task,
  taskId,
  updateStatus,
} from './instance.ts';
import { type Action, ActionType, EventType, type OrchestratorState } from './protocol.ts';
import { recordEnd, takeAction } from './schedule.ts';

/** Sub-orchestrations wait to start while this many activities do, so a wide tree is never in the blob at once. */
const ENOUGH_ACTIVITIES = 32;
/** An orchestrator that continues as new without ever waiting must not hold up the host. */
const MAX_STEPS = 100;

/** Takes a run, in memory, as far as these outcomes and the clock allow. Resolves to whether it changed. */
export async function advance(
  runtime: Runtime,
  run: Instance,
  outcomes: Map<string, Outcome>,
): Promise<boolean> {
  let steps = 0;
  for (const [id, outcome] of outcomes) {
    // Not there if the activity ran twice and the other outcome came first.
    const task = run.tasks.find((open) => taskId(open) === id);
    if (!task) continue;
    await settle(runtime, run, task, outcome);
    steps++;
  }
  while (steps < MAX_STEPS && (await step(runtime, run))) steps++;
  return steps > 0;
}

async function step(runtime: Runtime, run: Instance): Promise<boolean> {
  const fresh = run.executions.find(({ history }) => history.length === 0);
  if (fresh) {
    fresh.history.push(episodeStart(), {
      EventType: EventType.ExecutionStarted,
      Name: fresh.name,
      Version: fresh.version,
    });
    await resume(runtime, run, fresh);
    return true;
  }
  const timer = run.tasks.find((task) => !('call' in task) && task.dueAt <= Date.now());
  if (timer) {
    await settle(runtime, run, timer);
    return true;
  }
  const waiting = callTasks(run, 'orchestration');
  if (waiting.length === 0) return false;
  if (callTasks(run, 'activity').filter(({ claim }) => !claim).length >= ENOUGH_ACTIVITIES) return false;
  // Depth first: the next child of the execution that called last.
  const [parent] = waiting.filter(({ execution }) => execution === waiting.at(-1)?.execution);
  const { name, input, version, instanceId = taskId(parent) } = parent.call;
  run.tasks = run.tasks.filter((task) => task !== parent);
  run.executions.push(newExecution({ instanceId, name, input, version, parent }));
  return true;
}

async function settle(runtime: Runtime, run: Instance, task: Task, outcome?: Outcome): Promise<void> {
  run.tasks = run.tasks.filter((open) => open !== task);
  const execution = run.executions.find(({ id }) => id === task.execution);
  if (!execution) return;
  const position = execution.history.length;
  recordEnd(run, execution, task, outcome);
  // Nothing that the orchestrator says takes effect before the wait is over, so a wave costs one replay.
  if (execution.wait !== null) return;
  execution.history.splice(position, 0, episodeStart());
  await resume(runtime, run, execution);
}

/** Sets the orchestrator's clock. */
const episodeStart = () => ({
  EventType: EventType.OrchestratorStarted,
  Timestamp: new Date().toISOString(),
});

async function resume(runtime: Runtime, run: Instance, execution: Execution): Promise<void> {
  const state = await callOrchestrator(runtime, execution);
  const { customStatus = run.status.customStatus } = state;
  if (execution.id === run.root) updateStatus(run, { runtimeStatus: 'Running', customStatus });
  try {
    takeNewActions(runtime, run, execution, state);
  } catch (error) {
    return finish(runtime, run, execution, { ...state, error: state.error ?? messageOf(error) });
  }
  execution.history.push({ EventType: EventType.OrchestratorCompleted });
  if (execution.wait !== null) return;
  // With nothing to wait for, it would hang on Azure.
  const stuck = state.isDone ? undefined : 'It waits for a task that will never end.';
  return finish(runtime, run, execution, { ...state, error: state.error ?? stuck });
}

async function finish(
  runtime: Runtime,
  run: Instance,
  execution: Execution,
  state: OrchestratorState,
): Promise<void> {
  removeExecution(run, execution.id);
  const { instanceId, name, version, parent } = execution;
  const { output = null, error } = state;
  const isRoot = execution.id === run.root;
  const restart = state.actions[0].find(({ actionType }) => actionType === ActionType.ContinueAsNew);
  if (error !== undefined) {
    const failure = `Orchestrator function '${name}' failed: ${error}`;
    if (isRoot) updateStatus(run, { runtimeStatus: 'Failed', output: failure });
    if (parent) await settle(runtime, run, parent, { failure });
  } else if (restart) {
    const next = newExecution({ instanceId, name, version, parent, input: restart.input ?? null });
    run.executions.push(next);
    if (isRoot) {
      run.root = next.id;
      updateStatus(run, { input: next.input });
    }
  } else {
    if (isRoot) updateStatus(run, { runtimeStatus: 'Completed', output });
    if (parent) await settle(runtime, run, parent, { result: JSON.stringify(output) });
  }
}

function takeNewActions(
  { settings }: Runtime,
  run: Instance,
  execution: Execution,
  state: OrchestratorState,
): void {
  const [actions] = state.actions;
  if (execution.actions.some((taken, index) => !actions[index] || taken !== signatureOf(actions[index]))) {
    throw new Error('Non-Deterministic workflow detected: a replay made other calls than the history holds.');
  }
  while (execution.wait === null && execution.actions.length < actions.length) {
    const action = actions[execution.actions.length];
    execution.actions.push(signatureOf(action));
    execution.wait = takeAction(run, execution, action, settings.durableTask.defaultVersion);
  }
}

/** Like Azure, compares the kinds and names of calls but not their inputs. */
function signatureOf({ actionType, functionName = '', compoundActions }: Action): string {
  return compoundActions?.map(signatureOf).join() ?? `${actionType}${functionName}`;
}
