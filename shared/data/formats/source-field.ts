import type { VectorField } from '../table/column.ts';
import type { InputField } from './cells/field.ts';

/** A column as files and requests give it: single values, or vectors of one size. */
export type SourceField = InputField | VectorField;

export function isVectorField(field: SourceField): field is VectorField {
  return field.type === 'vector';
}

export function scalarFields(fields: readonly SourceField[]): InputField[] {
  return fields.filter((field) => field.type !== 'vector');
}

/** How the column's cells are read from a text file. A vector is first read as text. */
export function cellField(field: SourceField): InputField {
  return field.type === 'vector' ? { name: field.name, type: 'string', reading: {} } : field;
}
