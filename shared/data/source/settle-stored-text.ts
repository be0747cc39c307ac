import { quote, UserError, type Warning } from '../../errors.ts';
import type { InputField } from '../formats/cells/field.ts';
import { type CellOptions, declaredType } from '../formats/cells/options.ts';
import { type ColumnSightings, type SettledColumn, settleColumn } from './settle-column.ts';

/**
 * As `settleColumn`, for a column that Parquet files may hold as text. Unless its values show one other type beyond
 * doubt, that text stays as it is stored: nothing is trimmed or taken for null, and no run fails over it.
 */
export function settleStoredText(
  column: ColumnSightings,
  options: CellOptions,
  known?: InputField,
): SettledColumn {
  const { name, texts, typed } = column;
  const stored = texts.filter(({ isStored }) => isStored);
  if (stored.length === 0 || known || declaredType(name, options))
    return settleColumn(column, options, known);

  let warning: Warning | undefined;
  try {
    const settled = settleColumn(column, options);
    if (settled.field.type !== 'string') return settled;
    warning = settled.warning;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const subject = `Column ${quote(name)} `;
    const cause = error.message.slice(error.message.indexOf(subject) + subject.length);
    warning = { code: 'read-as-text', message: `${subject}is read as text, because it ${cause}` };
  }
  const asText: ColumnSightings = {
    ...column,
    texts: texts.filter(({ isStored }) => !isStored),
    typed: [...typed, ...stored.map(({ file }) => ({ file, type: 'string' as const }))],
  };
  const settled = settleColumn(asText, options);
  return { ...settled, warning: warning ?? settled.warning };
}
