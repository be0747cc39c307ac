// The clauses of a SELECT. Its expressions are checked, and kept as text.
import { Cursor } from './cursor.ts';
import { THIS } from './keywords.ts';
import { isName, type Token } from './lexer.ts';
import { parseChecked } from './operators.ts';

export type QueryItem = { kind: 'star' } | { kind: 'expression'; sql: string; alias?: string };

export interface Query {
  items: QueryItem[];
  /** Absent where it selects from `__THIS__`. */
  subquery?: Query;
  /** Of the table or the subquery. */
  alias?: string;
  where?: string;
}

const ACROSS_ROWS = new Map([
  ...['join', 'inner', 'left', 'right', 'full', 'cross', 'natural', ','].map((key) => [key, 'JOIN'] as const),
  ...['group', 'order', 'sort', 'cluster', 'distribute'].map(
    (key) => [key, `${key.toUpperCase()} BY`] as const,
  ),
  ...[
    'distinct',
    'having',
    'limit',
    'union',
    'intersect',
    'except',
    'window',
    'with',
    'lateral',
    'pivot',
    'tablesample',
  ].map((key) => [key, key.toUpperCase()] as const),
]);

export function parseQuery(statement: string): Query {
  const cursor = new Cursor(statement);
  const query = parseClauses(cursor);
  cursor.accept(';');
  if (cursor.peek().kind !== 'end') throw cursor.error('expected WHERE or the end');
  return query;
}

function parseClauses(cursor: Cursor): Query {
  refuseClause(cursor);
  cursor.expect('select');
  if (cursor.peek().key === 'distinct') refuseClause(cursor);
  const starred: Token[] = [];
  const items = cursor.commaSeparated(() => parseItem(cursor, starred));
  refuseClause(cursor);
  cursor.expect('from');
  const subquery = parseTable(cursor);
  refuseClause(cursor);
  const alias = parseAlias(cursor, 'where');
  const stranger = starred.find(({ text }) => text.toUpperCase() !== (alias ?? THIS).toUpperCase());
  if (stranger) throw cursor.error("only the table has a *. Name a struct's fields one by one", stranger);
  const where = cursor.accept('where') ? cursor.textOf(() => parseChecked(cursor)) : undefined;
  refuseClause(cursor);
  return { items, subquery, alias, where };
}

function parseTable(cursor: Cursor): Query | undefined {
  if (cursor.accept('(')) {
    const subquery = cursor.nested(() =>
      cursor.peek().key === 'select' ? parseClauses(cursor) : parseTable(cursor),
    );
    refuseClause(cursor);
    cursor.expect(')');
    return subquery;
  }
  refuseClause(cursor);
  if (!isName(cursor.peek()) || cursor.peek().text.toUpperCase() !== THIS)
    throw cursor.error(`expected ${THIS}, the only table there is`);
  cursor.next();
  return undefined;
}

function refuseClause(cursor: Cursor): void {
  const clause = ACROSS_ROWS.get(cursor.peek().key);
  if (clause) throw cursor.error(`${clause} is not supported: SQL sees one row at a time`);
}

/** Adds the `t` of `t.*` to `starred`. */
function parseItem(cursor: Cursor, starred: Token[]): QueryItem {
  if (isName(cursor.peek()) && cursor.peek(1).key === '.' && cursor.peek(2).key === '*') {
    starred.push(cursor.next());
    cursor.next();
  }
  if (cursor.accept('*')) return { kind: 'star' };
  const sql = cursor.textOf(() => parseChecked(cursor));
  return { kind: 'expression', sql, alias: parseAlias(cursor, 'from') };
}

function parseAlias(cursor: Cursor, nextClause: string): string | undefined {
  const hasAs = cursor.accept('as');
  if (isName(cursor.peek()) && cursor.peek().key !== nextClause) return cursor.next().text;
  if (hasAs) throw cursor.error('expected a name');
  return undefined;
}
