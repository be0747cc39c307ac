import type { InputField } from '../data/formats/cells/field.ts';
import type { Labels } from '../data/prepare/labels.ts';
import { noLabels } from '../data/prepare/labels.ts';
import { columnsIn } from '../data/prepare/lineage.ts';
import { compileExpression } from '../data/sql/compile.ts';
import { parseExpression } from '../data/sql/parse.ts';
import { findField } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import type { Warning } from '../errors.ts';
import { compileDerivation, derivationPlanner, derivedFields } from '../model/derivation.ts';
import type { Derivation, Model } from '../model/model.ts';
import type { Metrics } from '../tasks/metric.ts';
import { taskOf } from '../tasks/registry.ts';

export type Label = Derivation & { expression: string };

/** How to find the label from these columns, if they are enough. */
export function labelFrom({ label }: Model, fields: readonly Pick<InputField, 'name'>[]): Label | undefined {
  if (!label) return undefined;
  const has = (name: string) => findField(fields, name) !== undefined;
  const derivation = derivationPlanner(label, columnsIn(label.expression))(has);
  return derivation.inputs.every(({ name }) => has(name))
    ? { ...derivation, expression: label.expression }
    : undefined;
}

/** The labels of `rows` rows. `table` holds those at `positions`, or all of them. */
export async function encodeLabels(
  { target }: Model,
  label: Label,
  table: Table,
  some?: { positions: ArrayLike<number>; rows: number },
): Promise<Labels> {
  const { evaluate } = compileExpression(parseExpression(label.expression), derivedFields(label));
  const found = (await taskOf(target).training()).encode(evaluate(compileDerivation(label)(table)), target);
  if (!some) return found;
  const labels = noLabels(found, some.rows);
  for (let i = 0; i < found.length; i++) labels[some.positions[i]] = found[i];
  return labels;
}

export async function unlabelledWarnings(
  { target }: Model,
  rows: number,
  metrics: Metrics | undefined,
): Promise<Warning[]> {
  const unlabelled = rows - (metrics?.rows ?? 0);
  if (unlabelled === 0) return [];
  const { unusableLabel } = await taskOf(target).training();
  const message = `In ${unlabelled} of ${rows} rows the label is ${unusableLabel}. They were scored, and count in no metric.`;
  return [{ code: 'unlabelled-rows', message }];
}
