import type { StepContext } from '../../engine/flow/context.ts';
import { defineStep, type Step } from '../../engine/flow/flow.ts';
import type { Settings } from '../../engine/settings.ts';

/** What a step of the app has, beyond what the same step has in `blobfit train`. */
export interface RunContext extends StepContext {
  run: string;
  pipeline: string;
  settings: Settings;
}

export function defineRunStep<Input, Result>(
  name: string,
  load: () => Promise<(input: Input, context: RunContext) => Promise<Result>>,
): Step<Input, Result> {
  return defineStep(name, async () => {
    const run = await load();
    return (input, context) => {
      if (!isRunContext(context)) throw new Error(`The step ${name} runs only in the app`);
      return run(input, context);
    };
  });
}

function isRunContext(context: StepContext): context is RunContext {
  return 'run' in context;
}
