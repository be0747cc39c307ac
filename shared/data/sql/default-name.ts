import type { Call, Expression } from './expression.ts';
import { typeName } from './types.ts';
import { castCell } from './values/cast-cell.ts';

/** The name that Spark gives a selected expression that has no alias. */
export function defaultName(expression: Expression): string {
  let inner = expression;
  while (inner.kind === 'cast') inner = inner.operand;
  return inner.kind === 'column' ? inner.name : describe(expression);
}

function describe(expression: Expression): string {
  switch (expression.kind) {
    case 'column':
      return expression.name;
    case 'literal': {
      const { type, value } = expression;
      const text = value === null ? 'NULL' : String(castCell(type, 'string')?.(value));
      return type === 'date' || type === 'timestamp' ? `${type.toUpperCase()} '${text}'` : text;
    }
    case 'interval':
      return `INTERVAL '${expression.count}' ${expression.unit.toUpperCase()}`;
    case 'cast':
      return `${expression.isTry ? 'TRY_' : ''}CAST(${describe(expression.operand)} AS ${typeName(expression.type).toUpperCase()})`;
    case 'chain':
      return expression.rest.reduce(
        (left, { operator, operand }) =>
          operator === '||'
            ? `concat(${left}, ${describe(operand)})`
            : `(${left} ${operator} ${describe(operand)})`,
        describe(expression.first),
      );
    case 'case': {
      const { subject, branches, otherwise } = expression;
      const compared = subject && describe(subject);
      const whens = branches.map(
        ({ when, result }) =>
          `WHEN ${compared ? `(${compared} = ${describe(when)})` : describe(when)} THEN ${describe(result)}`,
      );
      return `CASE ${whens.join(' ')}${otherwise ? ` ELSE ${describe(otherwise)}` : ''} END`;
    }
    case 'call':
      return describeCall(expression);
  }
}

const UPPER_CASED = new Set(
  'acos asin atan atan2 cbrt ceil cos cosh degrees e exp expm1 floor hypot log log10 log1p log2 pi power radians signum sin sinh sqrt tan tanh'.split(
    ' ',
  ),
);

function describeCall({ name, args }: Call): string {
  const parts = args.map(describe);
  const [first, ...rest] = parts;
  if (name === 'and' || name === 'or')
    return parts.reduce((left, right) => `(${left} ${name.toUpperCase()} ${right})`);
  if (name === '!=') return `(NOT (${first} = ${rest[0]}))`;
  if (/^[<=>]+$/.test(name)) return `(${first} ${name} ${rest[0]})`;
  if (name === 'not') return `(NOT ${first})`;
  if (name === 'negative') return `(- ${first})`;
  if (name === 'isnull') return `(${first} IS NULL)`;
  if (name === 'isnotnull') return `(${first} IS NOT NULL)`;
  if (name === 'in') return `(${first} IN (${rest.join(', ')}))`;
  if (name === 'if') return `(IF(${parts.join(', ')}))`;
  if (name === 'log' && parts.length === 1) return `LOG(E(), ${first})`;
  if (name === 'round' && parts.length === 1) return `round(${first}, 0)`;
  return `${UPPER_CASED.has(name) ? name.toUpperCase() : name}(${parts.join(', ')})`;
}
