import { LIMITS } from '../../../limits.ts';
import { type Chain, type ChainOperator, childrenOf, type Expression } from '../expression.ts';
import { checkCall } from '../functions/registry.ts';
import { type Cursor, tooDeep } from './cursor.ts';
import { parseNumber } from './literals.ts';
import { call, parseOperand } from './operands.ts';

/** From the loosest binding to the tightest. */
const CHAINS: readonly (readonly ChainOperator[])[] = [
  ['|'],
  ['^'],
  ['&'],
  ['+', '-', '||'],
  ['*', '/', '%', 'div'],
];

const COMPARISONS = new Map([
  ...['=', '<', '<=', '>', '>=', '<=>', '!='].map((symbol) => [symbol, symbol] as const),
  ['==', '='],
  ['<>', '!='],
]);

/** Reads one whole expression and checks its depth and its calls. */
export function parseChecked(cursor: Cursor): Expression {
  const check = (expression: Expression, depth: number): void => {
    if (depth > LIMITS.expressionDepth) throw tooDeep();
    if (expression.kind === 'call') checkCall(expression);
    for (const child of childrenOf(expression)) check(child, depth + 1);
  };
  const expression = parseOr(cursor);
  check(expression, 0);
  return expression;
}

function parseOr(cursor: Cursor): Expression {
  const joined = (name: string, parsePart: () => Expression): Expression => {
    const args = [parsePart()];
    while (cursor.accept(name)) args.push(parsePart());
    return args.length === 1 ? args[0] : { kind: 'call', name, args };
  };
  return cursor.nested(() => joined('or', () => joined('and', () => parseNot(cursor))));
}

function parseNot(cursor: Cursor): Expression {
  if (cursor.accept('not') || cursor.accept('!'))
    return call(
      'not',
      cursor.nested(() => parseNot(cursor)),
    );
  const value = parseComparison(cursor);
  if (cursor.accept('is', 'not', 'null')) return call('isnotnull', value);
  const isTest = cursor.accept('is');
  const negated = cursor.accept('not');
  const predicate = isTest ? parseIs(cursor, value) : parsePredicate(cursor, value);
  if (negated && !predicate) throw cursor.error('expected IN, BETWEEN, LIKE or RLIKE');
  if (!predicate) return value;
  return negated ? call('not', predicate) : predicate;
}

function parseIs(cursor: Cursor, value: Expression): Expression {
  if (cursor.accept('null') || cursor.accept('unknown')) return call('isnull', value);
  if (cursor.accept('distinct', 'from')) return call('not', call('<=>', value, parseComparison(cursor)));
  const truth = ['false', 'true'].findIndex((word) => cursor.accept(word));
  if (truth < 0) throw cursor.error('expected NULL, TRUE, FALSE or DISTINCT FROM');
  return call('<=>', value, { kind: 'literal', type: 'boolean', value: truth });
}

function parsePredicate(cursor: Cursor, value: Expression): Expression | undefined {
  if (cursor.accept('between')) {
    const low = parseComparison(cursor);
    cursor.expect('and');
    return call('between', value, low, parseComparison(cursor));
  }
  if (cursor.accept('in')) {
    cursor.expect('(');
    const list = cursor.commaSeparated(() => parseOr(cursor));
    cursor.expect(')');
    return { kind: 'call', name: 'in', args: [value, ...list] };
  }
  if (cursor.accept('rlike') || cursor.accept('regexp')) return call('rlike', value, parseComparison(cursor));
  const like = ['like', 'ilike'].find((word) => cursor.accept(word));
  if (!like) return undefined;
  const args = [value, parseComparison(cursor)];
  if (cursor.accept('escape')) args.push(parseUnary(cursor));
  return { kind: 'call', name: like, args };
}

function parseComparison(cursor: Cursor): Expression {
  let left = parseChains(cursor, 0);
  for (let name = COMPARISONS.get(cursor.peek().key); name; name = COMPARISONS.get(cursor.peek().key)) {
    cursor.next();
    left = call(name, left, parseChains(cursor, 0));
  }
  return left;
}

/** Precedence climbing over CHAINS, from the level `loosest` up. */
function parseChains(cursor: Cursor, loosest: number): Expression {
  let first = parseUnary(cursor);
  for (let level = CHAINS.length - 1; level >= loosest; level--) {
    const nextOperator = () => CHAINS[level].find((operator) => cursor.accept(operator));
    const rest: Chain['rest'] = [];
    for (let operator = nextOperator(); operator; operator = nextOperator()) {
      rest.push({ operator, operand: cursor.nested(() => parseChains(cursor, level + 1)) });
    }
    if (rest.length > 0) first = { kind: 'chain', first, rest };
  }
  return first;
}

const PREFIXES = new Map(Object.entries({ '-': 'negative', '+': 'positive', '~': '~' }));

function parseUnary(cursor: Cursor): Expression {
  const name = PREFIXES.get(cursor.peek().key);
  if (!name) {
    return parseOperand(cursor, {
      expression: () => parseOr(cursor),
      value: () => cursor.nested(() => parseComparison(cursor)),
    });
  }
  cursor.next();
  const isSign = name === 'negative' && cursor.peek().kind === 'number' && cursor.peek(1).key !== '::';
  return isSign
    ? parseNumber(cursor, '-')
    : call(
        name,
        cursor.nested(() => parseUnary(cursor)),
      );
}
