import type { Warning } from '../../../errors.ts';
import { faultWarning } from './faults.ts';
import type { TableStart } from './header.ts';
import type { CsvOptions } from './options.ts';
import type { SampleRow } from './sample.ts';

/** Says what was taken for titles, units and the header, where the pipeline did not. */
export function describeGuesses(
  { titles, header, units, data }: TableStart,
  { name, options }: { name: string; options: CsvOptions },
  line: number,
): Warning[] {
  const warnings: Warning[] = [];
  const top = header ?? data[0];
  const warn = (code: string, row: SampleRow, problem: string) =>
    warnings.push(faultWarning({ code, problem, line: row.line }, name, line));
  if (titles.length > 0) {
    warn(
      'title-rows',
      top,
      'the table begins here, and the text above it was left out. Set source.skipLines to confirm or correct that.',
    );
  }
  if (units) warn('units-row', units, 'this row holds units, not data, and was left out.');
  if (options.header === undefined && !options.columns && !header && top) {
    warn(
      'no-header',
      top,
      'the first row looks like data, so the columns are named _c0, _c1 and so on. Name them in source.columns, or set source.header.',
    );
  }
  if (options.header === undefined && options.columns && header) {
    warn(
      'header-replaced',
      header,
      'this row looks like a header, and source.columns took its place. Set source.header to confirm or correct that.',
    );
  }
  return warnings;
}
