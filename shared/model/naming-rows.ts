import { UserError } from '../errors.ts';

/** Makes a fault's message name its row, counted among all the rows that the caller gave. */
export function namingRows<Result>(work: () => Result, positions?: readonly number[]): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError) || error.location.row === undefined) throw error;
    const row = positions ? positions[error.location.row - 1] + 1 : error.location.row;
    const named = /^(In row|Row) \d+/;
    const message = named.test(error.message)
      ? error.message.replace(named, `$1 ${row}`)
      : `Row ${row}: ${error.message}`;
    throw new UserError(error.code, message, { ...error.location, row });
  }
}
