// A flow is a deterministic generator: it does no I/O and reads no clock, but yields requests to a driver.
// Durable Functions is one driver and the in-process runner the other.

import { type Failure, fromFailure } from '../../errors.ts';
import { keepLoaded } from '../../keep-loaded.ts';
import type { Step, StepContext } from './context.ts';

export type { Step };

/** Inputs and results are small JSON values. Anything that grows with the data goes by Ref. */
export interface Call {
  kind: 'step' | 'flow';
  name: string;
  input: unknown;
}

export type Request =
  /** `batchSize` says that the calls are light: a driver may run that many of them as one piece of work. */
  | { kind: 'calls'; calls: Call[]; batchSize?: number }
  | { kind: 'sleep'; milliseconds: number }
  /** Begin the same flow again with an empty history. The driver does not resume the generator. */
  | { kind: 'restart'; input: unknown };

export type Outcome = { value: unknown } | { failure: Failure };
export type Flow<Result> = Generator<Request, Result, Outcome[]>;

/** One sub-orchestration, with a history of its own. */
export interface SubFlow<Input, Result> {
  kind: 'flow';
  name: string;
  run(input: Input): Flow<Result>;
}

export type Operation<Input = never, Result = unknown> = Step<Input, Result> | SubFlow<Input, Result>;

/** All that a caller needs of an operation. */
export type Callee<Input, Result> = Operation<Input, Result> | Omit<Call, 'input'>;

/** The step's code is loaded when it first runs, so that an orchestrator stays light. */
export function defineStep<Input, Result>(
  name: string,
  load: () => Promise<(input: Input, context: StepContext) => Promise<Result>>,
): Step<Input, Result> {
  const loaded = keepLoaded(load);
  return { kind: 'step', name, run: async (input, context) => (await loaded())(input, context) };
}

export function defineFlow<Input, Result>(
  name: string,
  run: (input: Input) => Flow<Result>,
): SubFlow<Input, Result> {
  return { kind: 'flow', name, run };
}

/** Runs the operation once for each input, in parallel. When all have ended, throws the first failure. */
export function* callEach<Input, Result>(
  operation: Callee<Input, Result>,
  inputs: readonly Input[],
  batchSize?: number,
): Flow<Result[]> {
  if (inputs.length === 0) return [];
  const outcomes = yield {
    kind: 'calls',
    calls: inputs.map((input) => ({ kind: operation.kind, name: operation.name, input })),
    batchSize,
  };
  return outcomes.map((outcome) => {
    if ('failure' in outcome) throw fromFailure(outcome.failure);
    return outcome.value as Result;
  });
}

export function* call<Input, Result>(operation: Callee<Input, Result>, input: Input): Flow<Result> {
  const [result] = yield* callEach(operation, [input]);
  return result;
}

/** For a sub-flow whose steps are too small to be worth an activity each. */
export function* callAsBatch<Input, Result>(flow: SubFlow<Input, Result>, input: Input): Flow<Result> {
  const [result] = yield* callEach(flow, [input], 1);
  return result;
}

export function* sleep(milliseconds: number): Flow<void> {
  yield { kind: 'sleep', milliseconds };
}

/** A tail call of the current sub-flow to itself. A long loop does this to keep its history bounded. */
export function* restartWith(input: unknown): Flow<never> {
  yield { kind: 'restart', input };
  throw new Error('A driver must not resume a flow that has restarted');
}
