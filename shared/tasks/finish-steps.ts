import type { StepContext } from '../engine/flow/context.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { TASKS } from './registry.ts';
import type { EvaluationsByName, Finish } from './task-training.ts';

/** Any summary that has a tally for each named set of rows. */
export interface Tallied {
  tallies: Record<string, unknown>;
}

interface Planned {
  task: string;
  plan: Ref<unknown>;
}

export async function finishParts(
  { task, parts, key }: { task: string; parts: Ref<Tallied>[]; key: string },
  context: StepContext,
): Promise<Finish> {
  return finishTallies(task, await Promise.all(parts.map((part) => context.work.get(part))), key, context);
}

export async function finishTallies(
  task: string,
  parts: Tallied[],
  key: string,
  context: StepContext,
): Promise<Finish> {
  const sets = Object.keys(parts[0].tallies).map((set) => [set, parts.map(({ tallies }) => tallies[set])]);
  return (await TASKS[task].training()).evaluator.finish(Object.fromEntries(sets), key, context);
}

export const evaluateParts: PassWork<Planned, unknown[]> = {
  map: async ({ task, plan }, part, context) => [await (await inParts(task)).map(plan, part, context)],
  merge: (parts) => parts.flat(),
};

export async function concludeParts(
  { task, plan, parts }: Planned & { parts: Ref<unknown[]> },
  context: StepContext,
): Promise<Ref<EvaluationsByName>> {
  return (await inParts(task)).conclude(plan, await context.work.get(parts), context);
}

async function inParts(task: string) {
  const { evaluator } = await TASKS[task].training();
  if (!evaluator.inParts) throw new Error(`The task ${task} planned parts that it can't evaluate`);
  return evaluator.inParts;
}
