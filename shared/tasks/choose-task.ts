import type { Warning } from '../errors.ts';
import { quote } from '../errors.ts';
import { DEFAULT_TASK, TASKS } from './registry.ts';
import type { LabelFacts } from './task-training.ts';

export interface TaskChoice {
  task: string;
  /** Where the choice is not obvious. */
  notice?: Warning;
}

/** For a pipeline that names neither a task nor a learner. A live model that has this label keeps its task. */
export async function chooseTask(label: LabelFacts, liveTask?: string): Promise<TaskChoice> {
  const { task, why, otherwise } = await byLabel(label);
  const noticed = (chosen: string, reason: string, advice: string) => ({
    task: chosen,
    notice: {
      code: 'task-chosen',
      message: `The task is ${chosen}, since the label ${quote(label.expression)} ${reason}. ${advice}`,
    },
  });
  if (liveTask && liveTask !== task) {
    const advice = `To change that, set task: ${task} and promote: { allowNewTask: true }.`;
    return noticed(liveTask, 'has that task in the live version', advice);
  }
  return why ? noticed(task, why, otherwise ?? `Set task: ${task} to make that explicit.`) : { task };
}

async function byLabel(label: LabelFacts) {
  let reasons: { why?: string; otherwise?: string } = {};
  for (const [task, { training }] of Object.entries(TASKS)) {
    const claim = task === DEFAULT_TASK ? undefined : (await training()).claim?.(label);
    if (claim?.isClaimed) return { task, ...claim };
    if (claim?.why) reasons = claim;
  }
  return { task: DEFAULT_TASK, ...reasons };
}
