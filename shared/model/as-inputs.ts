import { castColumn } from '../data/sql/cast.ts';
import type { Column, Field } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { quote, UserError } from '../errors.ts';

type Input = Field & { size?: number };

/** Today's columns in the types that an earlier model takes. Throws a UserError if one is missing or can't be cast. */
export function asInputs(table: Table, inputs: readonly Input[]): Table {
  return new Table(
    table.rows,
    inputs.map((field) => {
      if (!table.has(field.name))
        throw new UserError('unknown-column', `The data lack ${quote(field.name)}.`);
      return [field.name, asInput(table.column(field.name), field)];
    }),
  );
}

function asInput(column: Column, { name, type, size }: Input): Column {
  if (column.type === 'vector' && type === 'vector' && column.size === size) return column;
  if (column.type !== 'vector' && column.type !== 'tokens' && type !== 'vector' && type !== 'tokens')
    return castColumn(column, type);
  throw new UserError('wrong-type', `${quote(name)} is no longer what the model takes.`);
}
