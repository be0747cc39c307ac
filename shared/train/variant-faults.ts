// A fault that comes from some of the grid's values names them.

import { UserError } from '../errors.ts';
import type { Candidate } from '../ml/training.ts';
import { describeValues } from '../ml/tuning/grid.ts';

type Values = Candidate['params'];

function named({ code, message, location }: UserError, values: Values): UserError {
  return new UserError(code, `With ${describeValues(values)} from tune.grid: ${message}`, location);
}

export function namingVariant<Result>({ variant }: { variant?: Values }, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw variant && error instanceof UserError ? named(error, variant) : error;
  }
}

/** Throws the first fault. One that all variants share is not the grid's. */
export function checkVariants<Variant extends { values: Values }>(
  variants: readonly Variant[],
  check: (variant: Variant) => void,
): void {
  const faults = variants.flatMap((variant) => {
    try {
      check(variant);
      return [];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { error, values: variant.values };
    }
  });
  if (faults.length === 0) return;
  const [{ error, values }] = faults;
  const alike = faults.filter((fault) => fault.error.message === error.message);
  throw alike.length === variants.length ? error : named(error, values);
}
