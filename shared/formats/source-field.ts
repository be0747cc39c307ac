import type { VectorField } from '../table/column.ts';
import type { InputField } from './cells/field.ts';

/** A column as files and requests give it: single values, or vectors of one size. */
export type WideField = InputField | VectorField;
export type SourceField = InputField;

export function isVectorField(field: WideField): field is VectorField {
  return field.type === 'vector';
}

export function scalarFields(fields: readonly WideField[]): InputField[] {
  return fields.filter((field) => field.type !== 'vector');
}

/** How the column's cells are read from a text file. A vector is first read as text. */
export function cellField(field: WideField): InputField {
  return field.type === 'vector' ? { name: field.name, type: 'string', reading: {} } : field;
}
