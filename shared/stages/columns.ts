// The columns that stages read and write, without data or types.
import { nameKey } from '../data/table/column.ts';
import { parseFormula } from './formula/parse.ts';
import { Lineage, type LineageOptions, type Node } from './lineage.ts';
import { stageOf } from './registry.ts';
import type { FittedStage, StageParams, StageSpec } from './stage.ts';

/** `reads` is 'all' for a formula with a dot. */
export function stageColumns(spec: StageSpec): { reads: string[] | 'all'; writes: string[] } {
  const links = stageOf(spec.type).links(spec.params);
  return {
    reads: formulaOf(spec)?.hasDot ? 'all' : distinctNames(links.flatMap((link) => link.reads)),
    writes: links.flatMap((link) => link.writes ?? []),
  };
}

/** The input columns that fitting the stages takes, with those among `outputs` that no stage makes. */
export function columnsToFit(specs: readonly StageSpec[], outputs: readonly string[] = []): string[] | 'all' {
  if (specs.some((spec) => formulaOf(spec)?.hasDot)) return 'all';
  const lineage = new Lineage([], specs);
  for (const name of outputs) lineage.find(name);
  return inputNames(lineage.nodes);
}

/** The input columns that `compileStages` needs to make `outputs`, given the same options. */
export function columnsToApply(
  stages: readonly FittedStage[],
  outputs: readonly string[],
  options?: LineageOptions,
): string[] {
  const lineage = new Lineage([], stages, options);
  return inputNames(lineage.behind([...outputs.map((name) => lineage.find(name)), ...lineage.filters()]));
}

/** The column to the left of `~` in the last RFormula that names one. */
export function formulaResponse(specs: readonly StageSpec[]): string | undefined {
  return specs.map((spec) => formulaOf(spec)?.response).findLast((response) => response !== undefined);
}

export function formulaOf({ type, params }: StageSpec) {
  return type === 'RFormula' ? parseFormula((params as StageParams<'RFormula'>).formula) : undefined;
}

function inputNames(nodes: readonly Node[]): string[] {
  return distinctNames(nodes.filter((node) => !('link' in node)).map((node) => node.name));
}

function distinctNames(names: readonly string[]): string[] {
  const byKey = new Map<string, string>();
  for (const name of names) if (!byKey.has(nameKey(name))) byKey.set(nameKey(name), name);
  return [...byKey.values()];
}
