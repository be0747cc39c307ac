import { randomUUID } from 'node:crypto';
import type { App, AppFunction } from './load-app.ts';
import { type InvocationEntry, type Log, messageOf } from './log.ts';
import type { TypedData } from './worker-protocol.ts';

/** The durable library appends a failed orchestrator's whole state, payloads included, to its error after this. */
export const STATE_LABEL = '\n\n$OutOfProcData$:';

interface Details extends Pick<InvocationEntry, 'instanceId' | 'historyLength'> {
  triggerMetadata?: Record<string, TypedData>;
}

/** Runs a function and logs the outcome. Rejects with what the function threw. */
export type Invoke = (fn: AppFunction, data: TypedData, details?: Details) => Promise<TypedData | undefined>;

export function invoker(
  { model }: App,
  durableClient: TypedData,
  log: Log,
  timeoutSeconds = Infinity,
): Invoke {
  return async (fn, data, { triggerMetadata, ...logged } = {}) => {
    const started = performance.now();
    const inputData = [{ name: fn.trigger.name, data }];
    for (const { name, type } of Object.values(fn.bindings)) {
      if (type === 'durableClient') inputData.push({ name, data: durableClient });
    }
    const report = (outcome: Pick<InvocationEntry, 'outcome' | 'error'>) => {
      const milliseconds = Math.round(performance.now() - started);
      log({
        event: 'invocation',
        function: fn.name,
        trigger: fn.trigger.type,
        milliseconds,
        ...outcome,
        ...logged,
      });
    };
    try {
      const invocation = model.getInvocationModel({
        invocationId: randomUUID(),
        metadata: fn,
        request: { inputData, triggerMetadata },
        log: (level, _category, message) => log({ event: 'message', level, function: fn.name, message }),
      });
      const { context, inputs } = await invocation.getArguments();
      const running = invocation.invokeFunction(context, inputs, fn.handler);
      const result = await (fn.trigger.type === 'httpTrigger' ? running : within(timeoutSeconds, running));
      const { returnValue } = await invocation.getResponse(context, result);
      report({ outcome: 'succeeded' });
      return returnValue ?? undefined;
    } catch (error) {
      report({ outcome: 'failed', error: messageOf(error).split(STATE_LABEL)[0] });
      throw error;
    }
  };
}

/** Azure would end the worker too. Here the function can only be left to itself. */
function within<Result>(seconds: number, running: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const expire = () => reject(new Error(`The functionTimeout of ${seconds} s was exceeded.`));
    const timer = setTimeout(expire, Math.min(seconds * 1000, 2 ** 31 - 1)).unref();
    running.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
