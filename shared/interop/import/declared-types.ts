// The types that a user gives the inputs of an imported model.
import { quote, UserError } from '../../errors.ts';
import { declaredType } from '../../formats/cells/options.ts';
import { type Field, SCALAR_TYPES, type ScalarType } from '../../table/column.ts';

export type DeclaredInput = Field<ScalarType>;

/** Takes Spark's names for the types. */
export function declareInput(name: string, typeName: string): DeclaredInput {
  const type = declaredType(name.trim(), { types: { [name]: typeName } });
  if (name && type) return { name, type };
  throw new UserError(
    'usage',
    `--types can't take ${quote(name ? `${name}=${typeName}` : typeName)}. Write it like age=int,city=string, with the types ${SCALAR_TYPES.join(', ')}.`,
  );
}

export function printType({ type }: Field): string {
  return type;
}

export function typesOption(inputs: readonly Field[]): string {
  return `--types ${inputs.map((input) => `${input.name.trim()}=${printType(input)}`).join(',')}`;
}
