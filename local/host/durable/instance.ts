import { randomUUID } from 'node:crypto';
import type { HistoryEvent, RetryOptions } from './protocol.ts';

/**
 * An orchestration that a client started, with all that it has under way, sub-orchestrations included.
 * It is stored as one blob, so each step forward is one conditional write and no message can be lost.
 */
export interface Instance {
  status: Status;
  /** The execution that the status describes. */
  root: string;
  executions: Execution[];
  tasks: Task[];
}

/** What the client's `getStatus` gives. */
export interface Status {
  name: string;
  instanceId: string;
  version?: string;
  runtimeStatus: 'Pending' | 'Running' | 'Completed' | 'Failed' | 'Terminated';
  input: unknown;
  customStatus: unknown;
  output: unknown;
  createdTime: string;
  lastUpdatedTime: string;
}

/** One generation of one orchestration: `continueAsNew` replaces it with another. */
export interface Execution {
  id: string;
  instanceId: string;
  name: string;
  version?: string;
  input: unknown;
  /** For a sub-orchestration, the task that its result settles. */
  parent?: CallTask;
  /** Empty until it first runs. */
  history: HistoryEvent[];
  /** A signature of each action taken so far. */
  actions: string[];
  /** What the last of them still waits for. */
  wait: Wait;
  nextEventId: number;
}

/** A number is a call or timer, by its first event id; null is nothing. */
export type Wait = null | number | { all: Wait[] } | { any: Wait[] };

export interface Call {
  kind: 'activity' | 'orchestration';
  name: string;
  input: unknown;
  instanceId?: string;
  version?: string;
  retry?: RetryOptions;
  attempt: number;
}

interface TaskBase {
  execution: string;
  instanceId: string;
  eventId: number;
  /** The event id of the first attempt. */
  origin: number;
  dueAt: number;
}

export interface CallTask extends TaskBase {
  call: Call;
  claim?: { host: string; until: number };
}

export interface TimerTask extends TaskBase {
  /** The next attempt, if this is the pause before one. */
  retries?: Call;
}

export type Task = CallTask | TimerTask;

/** `result` is JSON. */
export type Outcome = { result: string } | { failure: string };

export const taskId = (task: Task) => `${task.execution}:${task.eventId}`;

export const callTasks = (run: Instance, kind: Call['kind']) =>
  run.tasks.filter((task): task is CallTask => 'call' in task && task.call.kind === kind);

export const hasEnded = ({ runtimeStatus }: Status) =>
  runtimeStatus !== 'Pending' && runtimeStatus !== 'Running';

export function newExecution(
  start: Pick<Execution, 'instanceId' | 'name' | 'version' | 'input' | 'parent'>,
): Execution {
  return { ...start, id: randomUUID(), history: [], actions: [], wait: null, nextEventId: 0 };
}

/** As on Azure, the activities and sub-orchestrations that it called carry on; their results are dropped. */
export function removeExecution(run: Instance, id: string): void {
  run.executions = run.executions.filter((execution) => execution.id !== id);
  run.tasks = run.tasks.filter((task) => task.execution !== id || 'call' in task);
}

export function updateStatus(run: Instance, change: Partial<Status>): void {
  Object.assign(run.status, change, { lastUpdatedTime: new Date().toISOString() });
}
