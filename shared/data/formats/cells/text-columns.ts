// Text columns that look like something else.
import { quote, type Warning } from '../../../errors.ts';
import { quoteName } from '../../sql/quote.ts';
import { nameKey } from '../../table/column.ts';
import { type Case, mixedDates, mixedNumbers } from './conventions.ts';
import { areCodes, mayBeCutCodes } from './decide.ts';
import { type Evidence, exampleOf } from './evidence.ts';
import type { InputField } from './field.ts';
import { isMasked } from './measures.ts';
import { type CellOptions, declaredType, settingFor } from './options.ts';
import {
  BOOLEAN,
  COMMA,
  DATE,
  FRACTION,
  KINDS,
  LEADING_ZERO,
  NUMBER,
  TRAILING_MINUS,
  WORD,
} from './traits.ts';

/** A text column with this share of numbers or dates was probably meant to hold nothing else. */
const SUSPICIOUS_SHARE = 0.8;

/** Says why a column that looks like numbers or dates was left as text. */
export function textWarning(
  field: InputField,
  evidence: Evidence,
  options: CellOptions,
): Warning | undefined {
  const { name } = field;
  if (field.type !== 'string' || declaredType(name, options)) return undefined;
  const { values, numbers, dates, traits } = evidence;
  if (evidence.unit > 0 && numbers < values * SUSPICIOUS_SHARE && !(traits & (DATE | BOOLEAN))) {
    return unitWarning(name, evidence, options);
  }
  const numeric = numbers >= dates;
  const fitting = numeric ? numbers : dates;
  if (
    fitting === 0 ||
    fitting < values * SUSPICIOUS_SHARE ||
    (numeric && areCodes(traits) && !(traits & FRACTION))
  )
    return undefined;
  const cause =
    fitting < values ? strayCause(evidence, numeric) : formCause({ name, evidence, options }, numeric);
  if (!cause) return undefined;
  const type = numeric ? 'double' : 'timestamp';
  return {
    code: 'read-as-text',
    message: `Column ${quote(name)} is read as text, because ${cause}. Give it the type ${type} in source.types, which also shows any row at fault, or the type string if it is text.`,
  };
}

function unitWarning(name: string, evidence: Evidence, options: CellOptions): Warning | undefined {
  const example = evidence.examples.find(({ traits }) => traits & WORD)?.text ?? '';
  // A capital that is no well-known unit ends a code, as in 12B.
  if (isMasked(example) || /^\d+(?![CFKLVW])[A-Z]$/.test(example)) return undefined;
  const decimal = settingFor(name, options.decimal) ?? (evidence.unitMarks & COMMA ? ',' : '.');
  const digits = `regexp_extract(${quoteName(name)}, '-?[0-9.,]+', 0)`;
  const number = `double(translate(${digits}, '${decimal === ',' ? ',.' : '.,'}', '.'))`;
  return {
    code: 'read-as-text',
    message: `Column ${quote(name)} is read as text, because its numbers have a unit, as in ${quote(example)}. Derive a number from it, as in ${deriveAdvice({ [name]: number })}, or give it the type string in source.types.`,
  };
}

/** A line for a pipeline that derives these columns. */
export function deriveAdvice(columns: Record<string, string>): string {
  const entries = Object.entries(columns).map((entry) =>
    entry.map((text) => JSON.stringify(text)).join(': '),
  );
  return `prepare: [{ derive: { ${entries.join(', ')} } }]`;
}

function strayCause(evidence: Evidence, numeric: boolean): string {
  const strays = evidence.values - (numeric ? evidence.numbers : evidence.dates);
  const example = exampleOf(evidence, KINDS & ~(numeric ? NUMBER : DATE));
  return `${strays} of its ${evidence.values} values, such as ${example}, can't be read as ${numeric ? 'numbers' : 'dates'}. If that means "missing", list it in source.nullValues`;
}

function formCause(column: Case, numeric: boolean): string | undefined {
  if (!numeric) return mixedDates(column);
  const { evidence } = column;
  if (evidence.traits & LEADING_ZERO)
    return `${exampleOf(evidence, LEADING_ZERO)} has a leading zero, as codes do`;
  if (mayBeCutCodes(evidence.traits))
    return `${exampleOf(evidence, TRAILING_MINUS)} may be a negative number or a code cut short`;
  return mixedNumbers(column);
}

/** Text that is declared as such and holds only whole numbers is codes, whether or not they end in `.0`. */
export function asCodes(
  field: InputField,
  evidence: Evidence,
  options: CellOptions,
): { field: InputField; warning?: Warning } | undefined {
  const { name, reading } = field;
  const { values, numbers, traits } = evidence;
  if (declaredType(name, options) !== 'string' || values === 0 || numbers < values) return undefined;
  const codes = { ...field, reading: { ...reading, wholeNumbers: true } };
  if (!(traits & FRACTION)) return { field: codes };
  const message = `Column ${quote(name)} is text that holds only whole numbers, so values like ${exampleOf(evidence, FRACTION)} are read without their ".0". Write them so in expressions.`;
  return { field: codes, warning: { code: 'whole-numbers', message } };
}

/** Whether this is the warning that the column is read as text. */
export function isAboutText({ code, message }: Warning, name: string): boolean {
  return code === 'read-as-text' && nameKey(message).startsWith(nameKey(`Column ${quote(name)} `));
}
