// The in-process driver. functions/orchestration.ts is the one for Durable Functions.
import { setTimeout as delay } from 'node:timers/promises';
import { toFailure } from '../../errors.ts';
import type { Call, Flow, Operation, Outcome, Step, SubFlow } from './flow.ts';

export class OperationRegistry {
  private readonly byName = new Map<string, Operation>();

  constructor(operations: readonly Operation[]) {
    for (const operation of operations) {
      if (this.byName.has(operation.name)) throw new Error(`Two operations are named ${operation.name}`);
      this.byName.set(operation.name, operation);
    }
  }

  step(name: string): Step<unknown, unknown> {
    const operation = this.byName.get(name);
    if (operation?.kind !== 'step') throw new Error(`There is no step named ${name}`);
    return operation as Step<unknown, unknown>;
  }

  flow(name: string): SubFlow<unknown, unknown> {
    const operation = this.byName.get(name);
    if (operation?.kind !== 'flow') throw new Error(`There is no flow named ${name}`);
    return operation as SubFlow<unknown, unknown>;
  }
}

export type StepRunner = (name: string, input: unknown) => Promise<unknown>;

/** Once `signal` is aborted the flow is dropped: it hears of no more outcomes. */
export async function drive<Input, Result>(
  operation: SubFlow<Input, Result>,
  input: Input,
  operations: OperationRegistry,
  runStep: StepRunner,
  signal?: AbortSignal,
): Promise<Result> {
  let flow: Flow<Result> = operation.run(input);
  let next = flow.next([]);
  while (!next.done) {
    const request = next.value;
    if (request.kind === 'restart') flow = operation.run(asJson(request.input) as Input);
    if (request.kind === 'sleep') await delay(request.milliseconds);
    const calls = request.kind === 'calls' ? request.calls : [];
    const outcomes = await Promise.all(calls.map((call) => settle(call, operations, runStep, signal)));
    signal?.throwIfAborted();
    next = flow.next(outcomes);
  }
  return next.value;
}

export async function settle(
  { kind, name, input }: Call,
  operations: OperationRegistry,
  runStep: StepRunner,
  signal?: AbortSignal,
): Promise<Outcome> {
  try {
    const value = await (kind === 'step'
      ? runStep(name, asJson(input))
      : drive(operations.flow(name), asJson(input), operations, runStep, signal));
    return { value: asJson(value) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}

/** Durable Functions passes values as JSON; doing the same here keeps the two drivers alike. */
function asJson(value: unknown): unknown {
  return value === undefined ? undefined : JSON.parse(JSON.stringify(value));
}
