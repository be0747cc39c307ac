import type { Columns } from '../tasks/prediction.ts';
import type { Task } from '../tasks/task.ts';

/** The columns that a learner's parameters name. Spark leaves out one whose name is empty. */
export function columnsNamedBy(params: object, { outputColumns }: Task): Columns {
  const nameOf = (key: string): string | undefined => Reflect.get(params, `${key}Col`) || undefined;
  const always = ['features', 'label', ...outputColumns].map((key) => [key, nameOf(key) ?? key]);
  return Object.fromEntries(nameOf('offset') ? [...always, ['offset', nameOf('offset')]] : always);
}
