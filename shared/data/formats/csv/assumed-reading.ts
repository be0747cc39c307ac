// A saved Spark model doesn't say how its files were read. These warnings name the places where that matters.
import { asBuffer } from '../../../bytes.ts';
import { quote, type Warning } from '../../../errors.ts';
import { nameKey, type StringColumn } from '../../table/column.ts';
import type { Table } from '../../table/table.ts';
import type { InputField, TextRules } from '../cells/field.ts';
import { trimEnd, trimStart } from '../cells/padding.ts';
import { TEXT_NULLS } from '../cells/spellings.ts';
import { isTrimmed } from '../cells/text-rules.ts';
import type { CsvLayout } from './layout.ts';

const DOUBTS = {
  trimmed:
    'was read without its padding, since the values that the model knows have none. Spark does that only with ignoreLeadingWhiteSpace or ignoreTrailingWhiteSpace, and otherwise knows none of these values',
  padded:
    "has padded values, which were read as they are, as Spark does by default. If the model's job trimmed them, trim them in the file",
  nullWord:
    "has values like NA or null, which were read as text, as Spark does by default. If the model's job set nullValue, leave those cells empty",
  quoted:
    "has doubled quotes, and each pair was read as one quote. Spark does that only with escape='\"'. If the model's job did not set it, Spark scores these rows differently",
};

/** `table` was read by the `fields` from a CSV file with this layout. */
export function assumedReadings(table: Table, fields: readonly InputField[], layout: CsvLayout): Warning[] {
  return fields.flatMap((field) => {
    const rules = field.textRules;
    const column = rules?.isImported && table.has(field.name) ? table.column(field.name) : undefined;
    if (!rules || column?.type !== 'string') return [];
    const doubts = doubtsIn(column, rules, layout);
    // The first column follows no separator.
    const isSpaced = layout.trim !== 'none' && nameKey(layout.names[0]) !== nameKey(field.name);
    if (rules.start === 'byFile' && (isSpaced || isTrimmed(rules.end, field))) doubts.push('trimmed');
    return doubts.map((doubt) => ({
      code: 'assumed-reading',
      message: `Column ${quote(field.name)} ${DOUBTS[doubt]}.`,
    }));
  });
}

function doubtsIn(
  { dictionary }: StringColumn,
  rules: TextRules,
  layout: CsvLayout,
): (keyof typeof DOUBTS)[] {
  const { bytes, offsets } = dictionary.utf8();
  const known = new Set(rules.known.map(([, value]) => value));
  const found = new Set<keyof typeof DOUBTS>();
  for (let code = 0; code < dictionary.size; code++) {
    const start = trimStart(bytes, offsets[code], offsets[code + 1]);
    const end = trimEnd(bytes, start, offsets[code + 1]);
    const isPadded = end - start < offsets[code + 1] - offsets[code];
    const doubt = TEXT_NULLS.has(bytes, start, end)
      ? 'nullWord'
      : isPadded && !rules.showsPadding && 'padded';
    if (doubt && !found.has(doubt) && !known.has(dictionary.get(code))) found.add(doubt);
  }
  if (!rules.isCategory && layout.escape === 'doubled' && asBuffer(bytes).includes('"')) found.add('quoted');
  return [...found];
}
