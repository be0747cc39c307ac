import { SCORING_TASKS } from '../../shared/batch/scoring-flow.ts';
import { TaskRegistry } from '../../shared/engine/flow/drive.ts';
import { TRAINING_TASKS } from '../../shared/train/training-flow.ts';

const SHOWN = { ...TRAINING_TASKS, ...SCORING_TASKS, plan: [...TRAINING_TASKS.plan, ...SCORING_TASKS.plan] };

export const LOCAL_TASKS = new TaskRegistry(Object.values(SHOWN).flat());

export function stepShownFor(task: string): string {
  return Object.entries(SHOWN).find(([, tasks]) => tasks.some(({ name }) => name === task))?.[0] ?? task;
}
