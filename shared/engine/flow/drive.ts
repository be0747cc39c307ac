// The in-process driver. functions/orchestration.ts is its twin on Durable Functions.
import { setTimeout as delay } from 'node:timers/promises';
import { toFailure } from '../../errors.ts';
import type { Call, Flow, Outcome, Step, SubFlow, Task } from './flow.ts';

export class TaskRegistry {
  private readonly byName = new Map<string, Task>();

  constructor(tasks: readonly Task[]) {
    for (const task of tasks) {
      if (this.byName.has(task.name)) throw new Error(`Two tasks are named ${task.name}`);
      this.byName.set(task.name, task);
    }
  }

  step(name: string): Step<unknown, unknown> {
    const task = this.byName.get(name);
    if (task?.kind !== 'step') throw new Error(`There is no step named ${name}`);
    return task as Step<unknown, unknown>;
  }

  flow(name: string): SubFlow<unknown, unknown> {
    const task = this.byName.get(name);
    if (task?.kind !== 'flow') throw new Error(`There is no flow named ${name}`);
    return task as SubFlow<unknown, unknown>;
  }
}

export type StepRunner = (name: string, input: unknown) => Promise<unknown>;

/** Once `signal` is aborted the flow is dropped: it hears of no more outcomes. */
export async function drive<Input, Result>(
  task: SubFlow<Input, Result>,
  input: Input,
  tasks: TaskRegistry,
  runStep: StepRunner,
  signal?: AbortSignal,
): Promise<Result> {
  let flow: Flow<Result> = task.run(input);
  let next = flow.next([]);
  while (!next.done) {
    const request = next.value;
    if (request.kind === 'restart') flow = task.run(asJson(request.input) as Input);
    if (request.kind === 'sleep') await delay(request.milliseconds);
    const calls = request.kind === 'calls' ? request.calls : [];
    const outcomes = await Promise.all(calls.map((call) => settle(call, tasks, runStep, signal)));
    signal?.throwIfAborted();
    next = flow.next(outcomes);
  }
  return next.value;
}

export async function settle(
  { kind, name, input }: Call,
  tasks: TaskRegistry,
  runStep: StepRunner,
  signal?: AbortSignal,
): Promise<Outcome> {
  try {
    const value = await (kind === 'step'
      ? runStep(name, asJson(input))
      : drive(tasks.flow(name), asJson(input), tasks, runStep, signal));
    return { value: asJson(value) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}

/** Durable Functions passes values as JSON; doing the same here keeps the two drivers alike. */
function asJson(value: unknown): unknown {
  return value === undefined ? undefined : JSON.parse(JSON.stringify(value));
}
