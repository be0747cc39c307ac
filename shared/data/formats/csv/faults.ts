import { asBuffer } from '../../../bytes.ts';
import { type FaultLocation, UserError, type Warning } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { counted } from '../../../words.ts';
import type { Cells } from '../cells/cells.ts';
import type { InputField } from '../cells/field.ts';
import { unreadableCell } from '../cells/read.ts';
import { type Fields, STRAY, TOO_LONG, TOO_WIDE } from './split.ts';

/** Something wrong in a run of bytes whose place in the file may not be known yet. */
export interface LineFault {
  code: string;
  problem: string;
  /** Counted from 0 at the first of those bytes. */
  line: number;
  column?: string;
}

export const SKIP_ADVICE = 'To leave such rows out, set source.badRows: skip.';
const CHECK_QUOTES = 'If quotes are plain text in this file, set source.quote: none.';

export function faultError(
  fault: LineFault,
  name: string,
  firstLine: number,
  more: FaultLocation = {},
): UserError {
  const location = { file: name, line: firstLine + fault.line, column: fault.column, ...more };
  return new UserError(fault.code, `${name}, line ${location.line}: ${fault.problem}`, location);
}

export function faultWarning(fault: LineFault, file: string, firstLine: number): Warning {
  return { code: fault.code, message: faultError(fault, file, firstLine).message };
}

export function warnOnce(warnings: LineFault[], warning: LineFault): void {
  if (!warnings.some(({ code }) => code === warning.code)) warnings.push(warning);
}

/** For the faults that `badRows: skip` passes over. */
export function offerToSkip(fault: LineFault): LineFault {
  return { ...fault, problem: `${fault.problem} ${SKIP_ADVICE}` };
}

export function raggedRow(fields: Fields, columns: number, line: number): LineFault {
  const hint =
    fields.allFlags & STRAY
      ? 'Check its quotes, or set source.quote or source.escape.'
      : fields.count > columns
        ? 'Put quotes around values that hold the separator, or set source.delimiter or source.skipLines.'
        : 'Add the missing values. If a value holds a line break, put it in quotes and check source.escape.';
  const problem = `the row has ${counted(fields.count, 'field')} where the table has ${counted(columns, 'column')}. ${hint}`;
  return { code: 'ragged-row', problem, line };
}

export function unreadableValue(cells: Cells, row: number, field: InputField, line: number): LineFault {
  const text = asBuffer(cells.bytes).toString('utf8', cells.starts[row], cells.ends[row]);
  return { code: 'unreadable-value', problem: unreadableCell(text, field), line, column: field.name };
}

export function unclosedQuote(line: number): LineFault {
  const problem = `a quote opens and never closes; the file may be cut short. ${CHECK_QUOTES}`;
  return { code: 'unclosed-quote', problem, line };
}

export function strayQuote(line: number): LineFault {
  const problem =
    'a value begins with a quote that does not close at its end, so its quotes were kept as text.';
  return { code: 'stray-quotes', problem, line };
}

export function unnamedValues(line: number): LineFault {
  const problem =
    'the row has values in columns that have no name and are empty at the top of the file. They were left out; to use them, name every column in the header or in source.columns.';
  return { code: 'unnamed-columns', problem, line };
}

export function recordTooLong(line: number): LineFault {
  const problem = `the row is longer than the limit of ${LIMITS.recordBytes / MIB} MiB. Check the file's line ends and quotes.`;
  return { code: 'record-too-large', problem, line };
}

/** The limit that a whole record is past, if any. */
export function limitPassed(fields: Fields, start: number, line: number): LineFault | undefined {
  if (fields.allFlags & TOO_WIDE) {
    const problem = `the row has more than the limit of ${LIMITS.columns} columns. Keep only those that you need.`;
    return { code: 'too-many-columns', problem, line };
  }
  const bytes = fields.end - start;
  if (bytes > LIMITS.recordBytes) return recordTooLong(line);
  if (fields.allFlags & TOO_LONG || (bytes > LIMITS.fieldBytes && hasLongField(fields))) {
    const fix =
      fields.allFlags & TOO_LONG ? `Look for a quote that never closes. ${CHECK_QUOTES}` : 'Shorten it.';
    const problem = `a value is longer than the limit of ${LIMITS.fieldBytes / MIB} MiB. ${fix}`;
    return { code: 'field-too-large', problem, line };
  }
  return undefined;
}

function hasLongField({ starts, ends, count }: Fields): boolean {
  return ends.subarray(0, count).some((end, field) => end - starts[field] > LIMITS.fieldBytes);
}
