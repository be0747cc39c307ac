// Turns actions into tasks, and outcomes into history. The library never sees the ids given out here: it counts
// tasks, retries and their timers in the order in which they arise, and this file must count the same way.
import { STACK_TRACE } from './call-function.ts';
import type { Call, CallTask, Execution, Instance, Outcome, Task, Wait } from './instance.ts';
import { type Action, ActionType, EventType, type HistoryEvent, type RetryOptions } from './protocol.ts';

const EVENTS = {
  activity: {
    scheduled: EventType.TaskScheduled,
    completed: EventType.TaskCompleted,
    failed: EventType.TaskFailed,
  },
  orchestration: {
    scheduled: EventType.SubOrchestrationInstanceCreated,
    completed: EventType.SubOrchestrationInstanceCompleted,
    failed: EventType.SubOrchestrationInstanceFailed,
  },
};

export function takeAction(
  run: Instance,
  execution: Execution,
  action: Action,
  defaultVersion?: string,
): Wait {
  const { functionName: name = '', input = null, instanceId, retryOptions: retry } = action;
  if (retry?.retryTimeoutInMilliseconds) throw new Error('The local host does not support retry timeouts.');
  const call = { name, input, retry, attempt: 1 };
  const origin = execution.nextEventId;
  const takeEach = () =>
    action.compoundActions?.map((inner) => takeAction(run, execution, inner, defaultVersion)) ?? [];
  switch (action.actionType) {
    case ActionType.WhenAll:
      return { all: takeEach() };
    case ActionType.WhenAny:
      return { any: takeEach() };
    case ActionType.CallActivity:
    case ActionType.CallActivityWithRetry:
      scheduleCall(run, execution, origin, { ...call, kind: 'activity' });
      return origin;
    case ActionType.CallSubOrchestrator:
    case ActionType.CallSubOrchestratorWithRetry: {
      const version = action.version ?? defaultVersion;
      scheduleCall(run, execution, origin, { ...call, kind: 'orchestration', instanceId, version });
      return origin;
    }
    case ActionType.CreateTimer:
      scheduleTimer(run, execution, origin, Date.parse(action.fireAt ?? ''));
      return origin;
    case ActionType.ContinueAsNew:
      return null;
    default:
      throw new Error('The local host does not support entities, external events or callHttp.');
  }
}

/** Adds a task's end to the history, and schedules what its retry policy asks for. A timer has no outcome. */
export function recordEnd(run: Instance, execution: Execution, task: Task, outcome?: Outcome): void {
  const record = (event: HistoryEvent) => execution.history.push(event);
  const TaskScheduledId = task.eventId;
  if (!('call' in task)) {
    record({ EventType: EventType.TimerFired, TimerId: task.eventId });
    if (task.retries) {
      scheduleCall(run, execution, task.origin, task.retries);
      return;
    }
  } else if (outcome && 'failure' in outcome) {
    record({
      EventType: EVENTS[task.call.kind].failed,
      TaskScheduledId,
      Reason: outcome.failure,
      Details: task.call.kind === 'activity' ? STACK_TRACE : '',
    });
    if (task.call.retry) {
      scheduleRetry(run, execution, task, task.call.retry);
      return;
    }
  } else {
    record({ EventType: EVENTS[task.call.kind].completed, TaskScheduledId, Result: outcome?.result });
  }
  execution.wait = without(execution.wait, task.origin);
}

/** Unlike the library, Azure sits out the whole of a `Task.all` even when one of its tasks has failed. */
function without(wait: Wait, ended: number): Wait {
  if (wait === null || typeof wait === 'number') return wait === ended ? null : wait;
  if ('any' in wait) {
    const any = wait.any.map((inner) => without(inner, ended));
    return any.includes(null) ? null : { any };
  }
  const all = wait.all.map((inner) => without(inner, ended)).filter((inner) => inner !== null);
  return all.length === 0 ? null : { all };
}

function scheduleRetry(
  run: Instance,
  execution: Execution,
  { call, origin }: CallTask,
  retry: RetryOptions,
): void {
  if (call.attempt >= retry.maxNumberOfAttempts) {
    // The library expects a timer after the last attempt too.
    scheduleTimer(run, execution, origin, Date.now());
    return;
  }
  const grown =
    retry.firstRetryIntervalInMilliseconds * (retry.backoffCoefficient ?? 1) ** (call.attempt - 1);
  const pause = Math.min(grown, retry.maxRetryIntervalInMilliseconds ?? grown);
  scheduleTimer(run, execution, origin, Date.now() + pause, { ...call, attempt: call.attempt + 1 });
}

function scheduleCall(run: Instance, execution: Execution, origin: number, call: Call): void {
  const task = { ...nextTask(execution), origin, dueAt: Date.now(), call };
  execution.history.push({ EventType: EVENTS[call.kind].scheduled, EventId: task.eventId, Name: call.name });
  run.tasks.push(task);
}

function scheduleTimer(
  run: Instance,
  execution: Execution,
  origin: number,
  dueAt: number,
  retries?: Call,
): void {
  const task = { ...nextTask(execution), origin, dueAt, retries };
  execution.history.push({ EventType: EventType.TimerCreated, EventId: task.eventId });
  run.tasks.push(task);
}

function nextTask(execution: Execution) {
  return { execution: execution.id, instanceId: execution.instanceId, eventId: execution.nextEventId++ };
}
