import { quote, UserError } from '../../../errors.ts';
import { MalformedThrift } from './thrift.ts';

export function damagedFile(file: string, reason: string): UserError {
  return new UserError(
    'bad-parquet',
    `${quote(file)} cannot be read as Parquet: ${reason}. Write the file again, and upload all of it.`,
    { file },
  );
}

export interface ColumnPlace {
  file: string;
  column: string;
}

export function columnFault(code: string, place: ColumnPlace, problem: string): UserError {
  return new UserError(code, `The column ${quote(place.column)} of ${quote(place.file)} ${problem}`, place);
}

/** Runs code that looks into a footer, which is parsed only as far as it is used. */
export function inFooter<Result>(file: string, look: () => Result): Result {
  try {
    return look();
  } catch (error) {
    throw error instanceof MalformedThrift ? damagedFile(file, error.message) : error;
  }
}
