import type { Call, Case, CastType, Expression } from '../expression.ts';
import { findFunction } from '../functions/registry.ts';
import type { Cursor } from './cursor.ts';
import { CLOCK_WORDS, RESERVED, THIS } from './keywords.ts';
import { isName, type Token } from './lexer.ts';
import { parseInterval, parseNumber, parseTimeLiteral, parseType, stringLiteral } from './literals.ts';

/** The rules for what an operand may hold. A `value` stops before IN, AND and the like. */
interface Inner {
  expression(): Expression;
  value(): Expression;
}

export const call = (name: string, ...args: Expression[]): Call => ({ kind: 'call', name, args });

export function parseOperand(cursor: Cursor, inner: Inner): Expression {
  let operand = parsePrimary(cursor, inner);
  for (;;) {
    if (cursor.accept('::')) operand = { kind: 'cast', operand, type: parseType(cursor) };
    else if (cursor.accept('[')) {
      operand = call('get', operand, inner.expression());
      cursor.expect(']');
    } else return operand;
  }
}

function parsePrimary(cursor: Cursor, inner: Inner): Expression {
  const token = cursor.peek();
  if (token.kind === 'number') return parseNumber(cursor, '');
  if (token.kind === 'string') {
    let text = '';
    while (cursor.peek().kind === 'string') text += cursor.next().text;
    return stringLiteral(text);
  }
  if (cursor.accept('(')) {
    const expression = inner.expression();
    cursor.expect(')');
    return expression;
  }
  if (token.key === 'select') throw cursor.error('subqueries are not supported');
  if (!isName(token) || RESERVED.has(token.key)) {
    throw cursor.error('expected a value, a column or a function');
  }
  if (CLOCK_WORDS.has(token.key) && (token.key.includes('_') || cursor.peek(1).key === '(')) {
    throw cursor.error(
      "the clock would give training and prediction different values. Write a date, as in DATE '2025-01-31'",
    );
  }
  cursor.next();
  return parseAfterWord(cursor, token.key, inner) ?? parseColumn(cursor, token);
}

function parseAfterWord(cursor: Cursor, word: string, inner: Inner): Expression | undefined {
  const next = cursor.peek();
  if (word === 'null') return { kind: 'literal', type: 'null', value: null };
  if (word === 'true' || word === 'false')
    return { kind: 'literal', type: 'boolean', value: Number(word === 'true') };
  if (word === 'case') return parseCase(cursor, inner);
  if ((word === 'date' || word === 'timestamp') && next.kind === 'string')
    return parseTimeLiteral(cursor, word);
  if (word === 'interval') {
    const isNegative =
      next.key === '-' && /^(year|month|week|day|hour|minute|second)s?$/.test(cursor.peek(2).key);
    if (isNegative || next.kind === 'number' || next.kind === 'string') return parseInterval(cursor);
  }
  if (word === '' || !cursor.accept('(')) return undefined;
  const expression = parseCall(cursor, word, inner);
  cursor.expect(')');
  if (cursor.peek().key === 'over')
    throw cursor.error('window functions are not supported: SQL sees one row at a time');
  return expression;
}

/** A struct's field is a column named `a.b`, so a path means what its back-quoted whole does. */
function parseColumn(cursor: Cursor, first: Token): Expression {
  const path = [first.text];
  while (cursor.accept('.')) {
    if (!isName(cursor.peek())) throw cursor.error('expected a name after the dot');
    path.push(cursor.next().text);
  }
  if (path.length > 1 && path[0].toUpperCase() === THIS) path.shift();
  const column: Expression = { kind: 'column', name: path.join('.') };
  cursor.mentions.set(column, { path, start: first.start, end: cursor.peek(-1).end });
  return column;
}

function parseCase(cursor: Cursor, inner: Inner): Case {
  const parsed: Case = { kind: 'case', branches: [] };
  if (cursor.peek().key !== 'when') parsed.subject = inner.expression();
  cursor.expect('when');
  do {
    const when = inner.expression();
    cursor.expect('then');
    parsed.branches.push({ when, result: inner.expression() });
  } while (cursor.accept('when'));
  if (cursor.accept('else')) parsed.otherwise = inner.expression();
  cursor.expect('end');
  return parsed;
}

const CAST_FUNCTIONS = new Map<string, CastType>([
  ...(
    ['boolean', 'tinyint', 'smallint', 'int', 'float', 'double', 'date', 'timestamp', 'string'] as const
  ).map((type) => [type, type] as const),
  ['bigint', 'long'],
]);

const TRIM_SIDES = new Map(Object.entries({ both: 'trim', leading: 'ltrim', trailing: 'rtrim' }));

/** What stands between a function's brackets, some of which have keywords in place of commas. */
function parseCall(cursor: Cursor, name: string, inner: Inner): Expression {
  const castType = CAST_FUNCTIONS.get(name);
  if (castType) return { kind: 'cast', operand: inner.expression(), type: castType };
  if (name === 'cast' || name === 'try_cast') {
    const operand = inner.expression();
    cursor.expect('as');
    return { kind: 'cast', operand, type: parseType(cursor), isTry: name === 'try_cast' };
  }
  if (name === 'extract') {
    const field = stringLiteral(cursor.next().text);
    cursor.expect('from');
    return call('date_part', field, inner.value());
  }
  // Refuses count(*) and the like by name, before their syntax gets in the way.
  findFunction(name);
  if (cursor.peek().key === ')') return call(name);
  const side = name === 'trim' ? TRIM_SIDES.get(cursor.peek().key) : undefined;
  if (side) cursor.next();
  if (name === 'trim' && cursor.accept('from')) return call(side ?? name, inner.value());
  const args = [name === 'position' ? inner.value() : inner.expression()];
  const separators = KEYWORD_SEPARATORS.get(name) ?? [];
  while (cursor.accept(',') || cursor.accept(separators[args.length - 1] ?? ','))
    args.push(inner.expression());
  const [unit, ...rest] = args;
  const withUnit = UNIT_FUNCTIONS.get(name);
  if (withUnit && unit.kind === 'column' && rest.length === 2)
    return call(withUnit, stringLiteral(unit.name), ...rest);
  return { kind: 'call', name: side ?? name, args };
}

/** With three arguments, the first of these is a bare unit such as DAY. */
const UNIT_FUNCTIONS = new Map([
  ...['timestampadd', 'dateadd', 'date_add'].map((name) => [name, 'timestampadd'] as const),
  ...['timestampdiff', 'datediff', 'date_diff'].map((name) => [name, 'timestampdiff'] as const),
]);

const KEYWORD_SEPARATORS = new Map(
  Object.entries({ substring: ['from', 'for'], substr: ['from', 'for'], position: ['in'], trim: ['from'] }),
);
