// Folds aliases and subqueries, as dbplyr writes them, into one SELECT from __THIS__. A subquery's expressions are
// put in place rather than made into columns, which could not hold their decimals.
import { UserError } from '../../errors.ts';
import { unknownColumn } from '../../suggest.ts';
import { findField, nameKey } from '../table/column.ts';
import { defaultName } from './default-name.ts';
import { parseExpression, replaceColumns } from './parse.ts';
import { quoteName } from './quote.ts';
import { THIS } from './syntax/keywords.ts';
import { parseQuery, type Query } from './syntax/query.ts';

interface NamedSql {
  kind: 'expression';
  sql: string;
  name: string;
}

export interface FlatSelect {
  items: ({ kind: 'star' } | NamedSql)[];
  where?: string;
}

const MOST_INLINED_CHARACTERS = 100_000;
const WHOLE_TABLE: FlatSelect = { items: [{ kind: 'star' }] };

export function flattenStatement(statement: string): FlatSelect {
  return flatten(parseQuery(statement));
}

export function printSelect({ items, where }: FlatSelect): string {
  const list = items.map((item) => {
    if (item.kind === 'star') return '*';
    return item.sql === quoteName(item.name) ? item.sql : `${item.sql} AS ${quoteName(item.name)}`;
  });
  return `SELECT ${list.join(', ')} FROM ${THIS}${where === undefined ? '' : ` WHERE ${where}`}`;
}

function flatten({ items, subquery, alias = THIS, where }: Query): FlatSelect {
  const source = subquery ? flatten(subquery) : WHOLE_TABLE;
  const unqualified = (path: string[]) =>
    path.length > 1 && nameKey(path[0]) === nameKey(alias) ? path.slice(1) : path;
  const columnOf = resolver(source);
  const resolve = (sql: string) => replaceColumns(sql, (path) => columnOf(unqualified(path)));
  // Spark names the column of `s.a` by its last part.
  const nameOf = (sql: string) =>
    defaultName(parseExpression(replaceColumns(sql, (path) => quoteName(path[path.length - 1]))));

  const own = items.map((item) =>
    item.kind === 'star'
      ? item
      : { kind: item.kind, sql: resolve(item.sql), name: item.alias ?? nameOf(item.sql) },
  );
  const made = named(own);
  const passed = source.items.filter((item) => item.kind === 'star' || !findField(made, item.name));
  const condition = where === undefined ? undefined : resolve(where);
  return {
    items: own.flatMap((item) => (item.kind === 'star' ? passed : [item])),
    where: source.where && condition ? `(${source.where}) AND (${condition})` : (source.where ?? condition),
  };
}

function named(items: FlatSelect['items']): NamedSql[] {
  return items.filter((item) => item.kind !== 'star');
}

/** Gives the SQL over __THIS__ for a column of the source. */
function resolver({ items }: FlatSelect): (path: string[]) => string {
  const columns = new Map(named(items).map((item) => [nameKey(item.name), item]));
  const hasStar = items.some(({ kind }) => kind === 'star');
  let inlined = 0;
  return (path) => {
    const name = path.join('.');
    const column = columns.get(nameKey(name)) ?? columns.get(nameKey(path[0]));
    if (!column && hasStar) return quoteName(name);
    const expression = column && parseExpression(column.sql);
    const isWhole = column && nameKey(column.name) === nameKey(name);
    if (expression?.kind === 'column')
      return quoteName([expression.name, ...(isWhole ? [] : path.slice(1))].join('.'));
    if (!isWhole)
      throw unknownColumn(
        name,
        named(items).map((item) => item.name),
      );
    // Each level can double the text.
    inlined += column.sql.length;
    if (inlined <= MOST_INLINED_CHARACTERS) return `(${column.sql})`;
    throw new UserError(
      'sql-too-deep',
      'The subqueries of a statement use each other too often. Split it into several SQLTransformer stages.',
    );
  };
}
