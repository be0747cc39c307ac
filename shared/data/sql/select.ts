import type { Expression } from './expression.ts';
import { flattenStatement } from './flatten.ts';
import { parseExpression } from './parse.ts';

export type SelectItem = { kind: 'star' } | { kind: 'expression'; expression: Expression; name: string };

export interface Select {
  items: SelectItem[];
  where?: Expression;
}

/** SQLTransformer's statement, as one `SELECT … FROM __THIS__ [WHERE …]`. */
export function parseSelect(statement: string): Select {
  const { items, where } = flattenStatement(statement);
  return {
    items: items.map((item) =>
      item.kind === 'star'
        ? item
        : { kind: item.kind, expression: parseExpression(item.sql), name: item.name },
    ),
    ...(where !== undefined && { where: parseExpression(where) }),
  };
}
