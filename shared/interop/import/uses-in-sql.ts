import { compileExpression } from '../../data/sql/compile.ts';
import {
  type Call,
  type Case,
  type CastType,
  type Chain,
  childrenOf,
  type Expression,
} from '../../data/sql/expression.ts';
import { referencedColumns } from '../../data/sql/references.ts';
import { isDecimal } from '../../data/sql/types.ts';
import type { ScalarType } from '../../data/table/column.ts';
import { Table } from '../../data/table/table.ts';
import { type Scalar, valueAt } from '../../data/table/values.ts';
import { UserError } from '../../errors.ts';

export interface Use {
  /**
   * - `string`, `boolean`, `int`, `double`, `time`: it has that type.
   * - `number`: any numeric type gives the same result. `imputed`: a whole type would cut the surrogate.
   * - `divided`: a whole type would make the quotient a decimal, which Spark rounds.
   * - `text`: any type would do, printed in its own way. `digits`: printed, it is a whole number.
   * - `made`: words, which only a stage can make.
   * - `vector`: a vector, of `size`. `assembled`: a number or a vector, put `into` a column of `size`.
   */
  as:
    | 'string'
    | 'boolean'
    | 'int'
    | 'double'
    | 'time'
    | 'number'
    | 'imputed'
    | 'divided'
    | 'text'
    | 'digits'
    | 'made'
    | 'vector'
    | 'assembled';
  example?: Scalar;
  size?: number;
  into?: string;
  /** What holds instead for a value that SQL turned into this string. */
  printed?: Use;
}

export const EXAMPLE_TIME = '2024-01-15 09:30:00';

type Found = [name: string, uses: Use[]][];

const COMPARISONS = new Set(['=', '!=', '<', '<=', '>', '>=', '<=>', 'equal_null', 'in', 'between']);
/** These give one of their arguments. */
const CHOICES = new Set(['coalesce', 'nvl', 'ifnull', 'nullif', 'greatest', 'least']);
const NULL_TESTS = new Set(['isnull', 'isnotnull']);
const TIME_PARSERS = /^(try_)?to_(date|timestamp)$|unix_timestamp$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

/** `wanted` are the uses of the expression's value. */
export function usesInExpression(expression: Expression, wanted: Use[]): Found {
  switch (expression.kind) {
    case 'column':
      return [[expression.name, wanted]];
    case 'cast':
      return usesInExpression(expression.operand, usesOfCast(expression.type, wanted));
    case 'chain':
      return usesInChain(expression, wanted);
    case 'case':
      return usesInCase(expression, wanted);
    case 'call':
      return usesInCall(expression, wanted);
    default:
      return [];
  }
}

function usesOfCast(type: CastType, wanted: Use[]): Use[] {
  if (type === 'boolean') return [];
  if (type === 'date' || type === 'timestamp') return [{ as: 'time' }];
  if (type === 'string')
    return wanted.length > 0 ? wanted.map((use) => use.printed ?? use) : [{ as: 'text' }];
  return [{ as: 'number' }, ...wanted.map(({ example }): Use => ({ as: 'number', example }))];
}

function usesInChain(chain: Chain, wanted: Use[]): Found {
  const operands = childrenOf(chain);
  const has = (operators: string[]) => chain.rest.some(({ operator }) => operators.includes(operator));
  let uses: Use[] = [{ as: 'number' }];
  if (has(['||'])) uses = [{ as: 'text' }];
  else if (operands.some(({ kind }) => kind === 'interval')) uses = [{ as: 'time' }];
  else if (has(['div', '&', '|', '^'])) uses.push({ as: 'digits' });
  // A sum keeps the type of its operands, which shows once it is printed.
  else if (!has(['/']))
    uses.push(...wanted.filter(({ as }) => as === 'text' || as === 'digits').map(({ as }) => ({ as })));
  if (roundsWholeNumbers(chain) || wanted.some(({ as }) => as === 'divided')) uses.push({ as: 'divided' });
  return operands.flatMap((operand) => usesInExpression(operand, uses));
}

/** dbplyr writes 60 as `60.0`, a decimal. Dividing an int by it keeps six digits, which is enough for 2 or 100. */
function roundsWholeNumbers(chain: Chain): boolean {
  const hasDecimal = (part: Expression): boolean =>
    part.kind === 'literal' ? isDecimal(part.type) : childrenOf(part).some(hasDecimal);
  const isExact = (divisor: Expression) => divisor.kind === 'literal' && 10_000 % Number(divisor.value) === 0;
  return (
    hasDecimal(chain) && chain.rest.some(({ operator, operand }) => operator === '/' && !isExact(operand))
  );
}

function usesInCase({ subject, branches, otherwise }: Case, wanted: Use[]): Found {
  const whens = branches.map(({ when }) => when);
  const results = [...branches.map(({ result }) => result), ...(otherwise ? [otherwise] : [])];
  const tests = subject ? alike([subject, ...whens], []) : alike(whens, [{ as: 'boolean' }]);
  return [...tests, ...usesInChoice(results, wanted)];
}

function usesInCall(call: Call, wanted: Use[]): Found {
  const { name, args } = call;
  if (COMPARISONS.has(name)) return alike(args, []);
  if (CHOICES.has(name)) return usesInChoice(args, wanted);
  if (NULL_TESTS.has(name)) return usesInExpression(args[0], []);
  if (name === 'if' || name === 'nvl2') {
    return [
      ...usesInExpression(args[0], name === 'if' ? [{ as: 'boolean' }] : []),
      ...usesInChoice(args.slice(1), wanted),
    ];
  }
  if (TIME_PARSERS.test(name) && args.length === 2) {
    return usesInExpression(args[0], [{ as: 'text', example: exampleTime(args[1]) }]);
  }
  return args.flatMap((arg, at) =>
    arg.kind === 'literal' ? [] : usesInExpression(arg, usesOfArgument(call, at)),
  );
}

/** A choice between text and a number is text, so it may print a number. */
function usesInChoice(values: Expression[], wanted: Use[]): Found {
  const hasText = values.some((value) => value.kind === 'literal' && value.type === 'string');
  if (!hasText) return alike(values, wanted);
  return values.flatMap((value) => usesInExpression(value, usesOfCast('string', wanted)));
}

/** Values that meet are taken to have one type, which any literal among them shows. */
function alike(values: Expression[], wanted: Use[]): Found {
  const shown = values.flatMap((value) => (value.kind === 'column' ? [] : useShownBy(value)));
  return values.flatMap((value) => usesInExpression(value, [...wanted, ...shown.slice(0, 1)]));
}

function useShownBy(value: Expression): Use[] {
  if (value.kind === 'literal' && value.value === null) return [];
  const literal = value.kind === 'literal' ? value.value : undefined;
  const type = typeOf(value);
  if (type === 'date' || type === 'timestamp' || ISO_DATE.test(String(literal))) return [{ as: 'time' }];
  if (type === 'string')
    return [{ as: Number.isNaN(Number(literal ?? 0)) ? 'string' : 'text', example: literal || undefined }];
  return type ? [{ as: type === 'boolean' ? type : 'number' }] : [];
}

/** Asks the function which types it takes there. Whatever takes both booleans and text takes text. */
function usesOfArgument(call: Call, at: number): Use[] {
  const takes = (type: ScalarType) => {
    const args = call.args.with(at, {
      kind: 'cast',
      operand: { kind: 'literal', type: 'null', value: null },
      type,
    });
    return typeOf({ ...call, args }) !== undefined;
  };
  if (takes('boolean')) return [{ as: takes('string') ? 'text' : 'boolean' }];
  if (takes('double')) return [{ as: 'number' }];
  if (takes('timestamp')) return [{ as: 'time' }];
  return takes('int') ? [{ as: 'int' }] : [];
}

function exampleTime(pattern: Expression): Scalar {
  const args: Expression[] = [{ kind: 'literal', type: 'string', value: EXAMPLE_TIME }, pattern];
  const { evaluate } = compileExpression({ kind: 'call', name: 'date_format', args }, []);
  return valueAt(evaluate(new Table(1, [])), 0);
}

/** Its type where the columns are text, which nearly everything accepts. */
function typeOf(expression: Expression): ScalarType | undefined {
  const fields = referencedColumns(expression).map((name) => ({ name, type: 'string' as const }));
  try {
    return compileExpression(expression, fields).type;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
