// Which source columns and derived columns lie behind which, by names alone.

import { parseExpression } from '../sql/parse.ts';
import { referencedColumns } from '../sql/references.ts';
import { nameKey } from '../table/column.ts';
import type { PrepareStep } from './steps.ts';

type Derive = PrepareStep & { kind: 'derive' };

export function columnsIn(expression: string): string[] {
  return referencedColumns(parseExpression(expression));
}

export function distinctNames(names: Iterable<string>): string[] {
  return [...new Map(Array.from(names, (name) => [nameKey(name), name])).values()];
}

export function without(names: readonly string[], unwanted: readonly string[]): string[] {
  const keys = new Set(unwanted.map(nameKey));
  return names.filter((name) => !keys.has(nameKey(name)));
}

export function among(names: readonly string[], wanted: readonly string[]): string[] {
  const keys = new Set(wanted.map(nameKey));
  return names.filter((name) => keys.has(nameKey(name)));
}

export function includesName(names: readonly string[], wanted: string): boolean {
  return among(names, [wanted]).length > 0;
}

export function derivedNames(steps: readonly PrepareStep[]): string[] {
  return steps.flatMap((step) => (step.kind === 'derive' ? step.name : []));
}

/** The columns that must exist before each step, and last of all `wanted`, for the steps to give `wanted`. */
export function neededColumns(steps: readonly PrepareStep[], wanted: readonly string[]): string[][] {
  const needed = [distinctNames(wanted)];
  for (const step of steps.toReversed()) {
    const later = step.kind === 'derive' ? without(needed[0], [step.name]) : needed[0];
    needed.unshift(distinctNames([...later, ...(step.kind === 'sample' ? [] : columnsIn(step.expression))]));
  }
  return needed;
}

/** What it takes to compute `wanted` for one row: filters and samples play no part. */
export function derivation(
  steps: readonly PrepareStep[],
  wanted: readonly string[],
): { inputs: string[]; derive: Derive[] } {
  let inputs = distinctNames(wanted);
  const derive: Derive[] = [];
  for (const step of steps.toReversed()) {
    if (step.kind !== 'derive' || !includesName(inputs, step.name)) continue;
    inputs = distinctNames([...without(inputs, [step.name]), ...columnsIn(step.expression)]);
    derive.unshift(step);
  }
  return { inputs, derive };
}

/** The columns that the label is computed from, and those that are computed from them. */
export function labelRelatives(steps: readonly PrepareStep[], label: string): string[] {
  const { inputs, derive } = derivation(steps, columnsIn(label));
  const related = [...inputs, ...derive.map(({ name }) => name)];
  for (const step of steps) {
    if (step.kind === 'derive' && among(columnsIn(step.expression), related).length > 0)
      related.push(step.name);
  }
  return distinctNames(related);
}
