// The types that a user gives the inputs of an imported model.

import { declaredType } from '../../data/formats/cells/options.ts';
import { type Field, SCALAR_TYPES, type ScalarType } from '../../data/table/column.ts';
import { quote, UserError } from '../../errors.ts';

/** A vector's size may be left to the import. */
export type DeclaredInput = Field<ScalarType> | (Field<'vector'> & { size?: number });

const VECTOR = /^vector(?:\(([1-9]\d*)\))?$/i;

/** Takes Spark's names for the types. */
export function declareInput(name: string, typeName: string): DeclaredInput {
  const [isVector, size] = VECTOR.exec(typeName) ?? [];
  if (name && isVector) return { name, type: 'vector', size: size ? Number(size) : undefined };
  const type = declaredType(name.trim(), { types: { [name]: typeName } });
  if (name && type) return { name, type };
  throw new UserError(
    'usage',
    `--types can't take ${quote(name ? `${name}=${typeName}` : typeName)}. Write it like age=int,city=string, with the types ${SCALAR_TYPES.join(', ')} or vector(size).`,
  );
}

export function printType(input: DeclaredInput): string {
  return input.type === 'vector' && input.size ? `vector(${input.size})` : input.type;
}

export function typesOption(inputs: readonly DeclaredInput[]): string {
  return `--types ${inputs.map((input) => `${input.name.trim()}=${printType(input)}`).join(',')}`;
}
