import type { InputField } from '../data/formats/cells/field.ts';
import { columnsIn } from '../data/prepare/lineage.ts';
import { compileExpression } from '../data/sql/compile.ts';
import { parseExpression } from '../data/sql/parse.ts';
import { findField } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import { UserError, type Warning } from '../errors.ts';
import { compileDerivation, derivationPlanner, derivedFields } from '../model/derivation.ts';
import type { Derivation, Model } from '../model/model.ts';
import { type ClassValue, classIndices, NO_CLASS } from '../tasks/classification/classes.ts';
import type { Metrics } from '../tasks/classification/evaluation.ts';

export type Label = Derivation & { expression: string };

/** How to find the true class from these columns, if they are enough. */
export function labelFrom({ label }: Model, fields: readonly Pick<InputField, 'name'>[]): Label | undefined {
  if (!label) return undefined;
  const has = (name: string) => findField(fields, name) !== undefined;
  const derivation = derivationPlanner(label, columnsIn(label.expression))(has);
  return derivation.inputs.every(({ name }) => has(name))
    ? { ...derivation, expression: label.expression }
    : undefined;
}

/** Each row's class, or NO_CLASS. */
export function trueClasses(label: Label, table: Table, classes: readonly ClassValue[]): Int32Array {
  const { evaluate } = compileExpression(parseExpression(label.expression), derivedFields(label));
  try {
    return classIndices(evaluate(compileDerivation(label)(table)), classes);
  } catch (error) {
    // A column of amounts or ids that only shares the label's name.
    if (error instanceof UserError && error.code === 'too-many-classes')
      return new Int32Array(table.rows).fill(NO_CLASS);
    throw error;
  }
}

export function unlabelledWarnings(rows: number, metrics: Metrics | undefined): Warning[] {
  const unlabelled = rows - (metrics?.rows ?? 0);
  if (unlabelled === 0) return [];
  const message = `In ${unlabelled} of ${rows} rows the label is missing, unreadable or none of the model's classes. They were scored, and count in no metric.`;
  return [{ code: 'unlabelled-rows', message }];
}
