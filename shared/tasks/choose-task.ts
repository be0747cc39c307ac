import { DEFAULT_TASK, TASKS } from './registry.ts';
import type { LabelFacts } from './task-training.ts';

/** The task of a pipeline that names neither a task nor a learner. */
export async function chooseTask(label: LabelFacts): Promise<string> {
  for (const [name, task] of Object.entries(TASKS))
    if (name !== DEFAULT_TASK && (await task.training()).claims?.(label)) return name;
  return DEFAULT_TASK;
}
