import type { ScalarType } from '../table/column.ts';

export interface DecimalType {
  precision: number;
  scale: number;
}

/** Decimals and the type of a bare NULL exist only inside an expression; columns hold neither. */
export type SqlType = ScalarType | 'null' | DecimalType;
export type CastType = SqlType | 'tinyint' | 'smallint';

/** A value as columns hold it: booleans are 0 and 1, dates days and timestamps microseconds. */
export type Cell = number | string | null;

export type ChainOperator = '+' | '-' | '*' | '/' | '%' | 'div' | '||' | '&' | '|' | '^';

export interface Literal {
  kind: 'literal';
  type: SqlType;
  value: Cell;
}

/** Operators are calls too: `=`, `<`, `and`, `or`, `not`, `in`, `between`, `like`, `isnull`, `negative`. */
export interface Call {
  kind: 'call';
  name: string;
  args: Expression[];
}

/** Operators of one precedence, applied from the left. Flat, so that a long sum is not a deep tree. */
export interface Chain {
  kind: 'chain';
  first: Expression;
  rest: { operator: ChainOperator; operand: Expression }[];
}

export interface Case {
  kind: 'case';
  /** With a subject, each `when` is a value to compare it with. */
  subject?: Expression;
  branches: { when: Expression; result: Expression }[];
  otherwise?: Expression;
}

export interface Interval {
  kind: 'interval';
  unit: 'month' | 'day' | 'microsecond';
  count: number;
}

export type Expression =
  | Literal
  | Call
  | Chain
  | Case
  | Interval
  | { kind: 'column'; name: string }
  | { kind: 'cast'; operand: Expression; type: CastType; isTry?: boolean };

export function childrenOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'call':
      return expression.args;
    case 'chain':
      return [expression.first, ...expression.rest.map(({ operand }) => operand)];
    case 'case': {
      const branches = expression.branches.flatMap(({ when, result }) => [when, result]);
      return [expression.subject, ...branches, expression.otherwise].filter((child) => child !== undefined);
    }
    case 'cast':
      return [expression.operand];
    default:
      return [];
  }
}
