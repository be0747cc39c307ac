import { quote, UserError } from '../shared/errors.ts';
import type { Model } from '../shared/model/model.ts';
import { TASKS } from '../shared/tasks/registry.ts';

/** Makes the check that keeps the types true where a caller names a task. `remedy` says how else to meet it. */
export function taskCheck(
  expected: string | readonly string[] | undefined,
  remedy = '',
): (model: Model) => void {
  if (expected === undefined) return () => {};
  const names = [expected].flat();
  if (names.length === 0 || !names.every((name) => Object.hasOwn(TASKS, name))) {
    throw new UserError(
      'bad-argument',
      `Give task as one of ${Object.keys(TASKS).map(quote).join(', ')}, or as a list of them.`,
    );
  }
  return ({ name, target: { task } }) => {
    if (names.includes(task)) return;
    throw new UserError(
      'wrong-task',
      `The model ${quote(name)} is for ${task}, not ${names.join(' or ')}. Pass { task: '${task}' }${remedy}.`,
    );
  };
}
