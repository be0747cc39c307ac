import type { SourceField } from '../data/formats/source-field.ts';
import { findField } from '../data/table/column.ts';
import { type FaultLocation, quote, UserError } from '../errors.ts';
import { listNames } from '../words.ts';
import type { Derivation } from './model.ts';

/** The raw inputs, and the derived columns that a file may give in their place. */
export function readableFields({ inputs, derive }: Derivation): SourceField[] {
  const derived = derive.filter(({ name }) => !findField(inputs, name));
  return [...inputs, ...derived.map(({ name, type }) => ({ name, type }))];
}

/** `what` names the file or the header that lacks it. */
export function missingColumn(
  what: string,
  column: string,
  { inputs }: Derivation,
  location: FaultLocation,
): UserError {
  const message = `${what} has no column ${quote(column)}. Add it; the model reads ${listNames(inputs.map(({ name }) => name))}.`;
  return new UserError('missing-column', message, { ...location, column });
}
