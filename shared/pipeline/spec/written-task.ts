// The task that a pipeline's keys give it, before any label is seen.

import { defaultLearner, isLearner, LEARNERS } from '../../learners/registry.ts';
import { TASKS } from '../../tasks/registry.ts';
import { TASK_KEYS, TUNABLE_PARAMS } from './learner-keys.ts';
import type { PipelineKeys } from './pipeline.ts';
import type { Checked } from './read-yaml.ts';

interface Clue {
  path: PropertyKey[];
  /** How a message names it. */
  what: string;
  /** Those that it goes with. */
  tasks: string[];
}

/** Undefined where the keys leave it open. Refuses keys that are of different tasks. */
export function writtenTask(written: Checked<PipelineKeys>): string | undefined {
  const clues = cluesIn(written.value);
  const first = clues.find(({ tasks }) => tasks.length === 1);
  const [task] = first?.tasks ?? [];
  const other = first && clues.find(({ tasks }) => !tasks.includes(task));
  if (!other) return task;
  const message = `${other.what} is for ${other.tasks.join(' or ')}, but ${first.what} is for ${task}. Remove one of them`;
  throw written.faultAt(other.path, message);
}

function cluesIn(keys: PipelineKeys): Clue[] {
  const { task, stages } = keys;
  const tune = typeof keys.tune === 'object' ? keys.tune : undefined;
  const promote = typeof keys.promote === 'object' ? keys.promote : undefined;
  const learners = stages.flatMap((entry, at) =>
    Object.keys(entry)
      .filter(isLearner)
      .map((type) => ({ type, at })),
  );
  const tasksWhere = (test: (name: string) => boolean) => Object.keys(TASKS).filter(test);
  const keysAt = (path: string[], given: object | undefined, has: (task: string, key: string) => boolean) =>
    Object.keys(given ?? {})
      .map((key) => ({
        path: [...path, key],
        what: [...path, key].join('.'),
        tasks: tasksWhere((name) => has(name, key)),
      }))
      .filter(({ tasks }) => tasks.length > 0);
  const hasMetric = (name: string, metric: string) => metric in TASKS[name].metrics;
  const grid = learners.length === 0 && typeof tune?.grid === 'object' ? tune.grid : undefined;
  const { metric } = tune ?? {};
  return [
    ...(task ? [{ path: ['task'], what: `task: ${task}`, tasks: [task] }] : []),
    ...learners.map(({ type, at }) => ({ path: ['stages', at], what: type, tasks: [LEARNERS[type].task] })),
    ...keysAt([], keys, (name, key) => key in TASK_KEYS[name].pipeline),
    ...keysAt(['tune'], tune, (name, key) => key in TASK_KEYS[name].tune),
    ...(metric
      ? [
          {
            path: ['tune', 'metric'],
            what: `the metric ${metric}`,
            tasks: tasksWhere((name) => hasMetric(name, metric)),
          },
        ]
      : []),
    ...keysAt(['tune', 'grid'], grid, (name, key) => key in TUNABLE_PARAMS[defaultLearner(name)]),
    ...keysAt(['promote'], promote, (name, key) => key in TASK_KEYS[name].promote),
    ...keysAt(['promote', 'min'], promote?.min, hasMetric),
    ...keysAt(['promote', 'max'], promote?.max, hasMetric),
  ];
}
