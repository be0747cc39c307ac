import { UserError } from '../../../errors.ts';
import { coerce } from '../engine/convert.ts';
import { mapCells } from '../engine/map-cells.ts';
import { mapNumbers } from '../engine/map-numbers.ts';
import { constantValue, type Node } from '../engine/node.ts';
import type { Call, Cell, SqlType } from '../expression.ts';

export interface SqlFunction {
  arity: readonly [min: number, max: number];
  /** Refuses bad literal arguments while parsing, before any column is known. */
  check?(call: Call): void;
  build(args: readonly Node[], name: string): Node;
}

export type Family = Record<string, SqlFunction>;

type ValuesOf<Types extends readonly SqlType[]> = {
  [Index in keyof Types]: Types[Index] extends 'string' ? string : number;
};

export function coerceAll(args: readonly Node[], types: readonly SqlType[], name: string): Node[] {
  return args.map((arg, i) =>
    coerce(arg, types[Math.min(i, types.length - 1)], `argument ${i + 1} of ${name}`),
  );
}

/** A function of one or two numbers, dates or timestamps that is null when an argument is. */
export function numeric(
  parameters: readonly SqlType[],
  result: SqlType,
  compute: (a: number, b: number) => number | null,
): SqlFunction {
  return {
    arity: [parameters.length, parameters.length],
    build: (args, name) => mapNumbers(result, coerceAll(args, parameters, name), compute),
  };
}

/** Any other function that is null when an argument is. Parameters with a default value are optional. */
export function scalar<const Types extends readonly SqlType[]>(
  parameters: Types,
  result: SqlType,
  compute: (...values: ValuesOf<Types>) => Cell | boolean,
): SqlFunction {
  // The arguments are coerced to `parameters`, which the compiler can't follow.
  const apply = compute as unknown as (...cells: Cell[]) => Cell | boolean;
  return {
    arity: [compute.length, parameters.length],
    build: (args, name) =>
      mapCells(result, coerceAll(args, parameters, name), (cells) => {
        const value = apply(...cells);
        return typeof value === 'boolean' ? Number(value) : value;
      }),
  };
}

/** A check that an argument, if given, is a text literal that `validate` doesn't throw on. */
export function literalText(index: number, validate: (text: string) => unknown): (call: Call) => void {
  return ({ name, args }) => {
    const arg = args.at(index);
    if (!arg) return;
    if (arg.kind === 'literal' && typeof arg.value === 'string') validate(arg.value);
    else throw argumentError(`argument ${index + 1} of ${name} must be text in quotes`);
  };
}

/** The value of an argument that `literalText` has checked. */
export const textOf = (node: Node): string => String(constantValue(node));

export function argumentError(problem: string): UserError {
  return new UserError('sql-argument', `SQL error: ${problem}.`);
}
