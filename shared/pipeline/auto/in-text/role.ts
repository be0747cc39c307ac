// Text that is mostly numbers or dates is read where that is safe, and otherwise draws a warning.

import { settingFor } from '../../../data/formats/cells/options.ts';
import { scanDate } from '../../../data/formats/cells/scan-date.ts';
import { scanNumber } from '../../../data/formats/cells/scan-number.ts';
import { VALUE_NULLS } from '../../../data/formats/cells/spellings.ts';
import { deriveAdvice } from '../../../data/formats/cells/text-columns.ts';
import {
  distinctValues,
  finiteValues,
  hasNumber,
  type ValueCount,
} from '../../../data/profile/distribution.ts';
import { quoteName } from '../../../data/sql/quote.ts';
import { isNumberColumn, type NumberColumn, type StringColumn } from '../../../data/table/column.ts';
import { takeRows } from '../../../data/table/take.ts';
import { quote, type Warning } from '../../../errors.ts';
import { evaluate } from '../evaluate-sample.ts';
import { numberRole } from '../number-role.ts';
import type { Context, Role } from '../role.ts';
import { timeRole } from '../time-role.ts';
import { BOUND, findAmounts } from './amounts.ts';
import { asciiForm } from './ascii-form.ts';
import { findDates } from './dates.ts';
import { type Finding, rowsOf, type Written } from './finding.ts';
import { findOtherForms } from './other-forms.ts';

const LONGEST_VALUE = 80;
/** What may stand among the values that are read: some words, and a very few numbers of another form. */
const MOST_WORDS = 20;
const MOST_ODD_SHARE = 0.02;
const DECIMAL = /^-?\d+(\.\d+)?([eE][-+]?\d+)?$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
const ISO_TIME = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?(Z|[-+]\d\d:\d\d)?)?)?$/;

/** `asText` is the role that the column has otherwise. */
export function roleOfValues(
  column: StringColumn,
  distinct: readonly ValueCount[],
  asText: Role,
  context: Context,
): Role {
  const present = distinct.filter(({ value }) => !isMissing(value));
  const found = find(present, context);
  if (!found) return asText;
  const finding = { ...found, sql: plainCast(present, context) ?? found.sql };
  const warned = (doubt: string) => ({
    ...asText,
    warning: unreadWarning({ ...finding, doubt }, asText, context),
  });
  // Unless a file stored them so, plain values are text by someone's choice or for a reason that the source has given.
  if ((finding.doubt || !context.isStoredText) && present.every(({ value }) => isPlain(value)))
    return asText.features[0]?.as === 'category' ? asText : warned(finding.doubt ?? 'its type is string');
  if (finding.doubt) return warned(finding.doubt);

  const values = evaluate(finding.sql, column, context);
  if (!isNumberColumn(values) || new Set(finiteValues(values)).size < 2) return asText;
  const unread = Uint32Array.from(column.codes.keys()).filter((row) => !hasNumber(values, row));
  const others = distinctValues(takeRows(column, unread)).counts.filter(({ value }) => !isMissing(value));
  const odd = others.filter(({ value }) => /\p{Nd}/u.test(value) && !BOUND.test(value));
  if (rowsOf(odd) > MOST_ODD_SHARE * rowsOf(present) || others.length - odd.length > MOST_WORDS)
    return warned(`it also holds ${quote((odd[0] ?? others[0]).value)}`);
  return parsedRole(values, finding, others, context);
}

const isMissing = (value: string) => value.trim() === '' || VALUE_NULLS.texts.includes(value.trim());

function isPlain(value: string): boolean {
  const bytes = Buffer.from(value.trim());
  return scanNumber(bytes, 0, bytes.length, false) !== 0 || scanDate(bytes, 0, bytes.length) !== 0;
}

/** A cast, where it reads every value as CSV's reader would. */
function plainCast(present: readonly ValueCount[], { name, sql, source }: Context): string | undefined {
  const areAll = (pattern: RegExp) => present.every(({ value }) => pattern.test(value));
  if (areAll(ISO_DATE)) return `date(${sql})`;
  if (areAll(ISO_TIME)) return `timestamp(${sql})`;
  return areAll(DECIMAL) && settingFor(name, source.decimal) !== ',' ? `double(${sql})` : undefined;
}

function find(present: readonly ValueCount[], { name, sql, source }: Context): Finding | undefined {
  const rows = rowsOf(present);
  const short = present.filter(({ value }) => value.length <= LONGEST_VALUE && /\p{N}/u.test(value));
  if (rowsOf(short) * 2 <= rows) return undefined;
  const ascii = asciiForm(
    short.map(({ value }) => value),
    sql,
  );
  const values = short.map(({ value, count }) => ({
    value: ascii.translate(value).trim(),
    original: value,
    count,
  }));
  const written: Written = { name, values, rows, sql: ascii.sql, source };
  const found = findDates(written) ?? findAmounts(written);
  const other = found === 'codes' || !found || found.doubt ? findOtherForms(written) : undefined;
  // "Jan 2024" is a number with a mark, but a date first.
  if (found === 'codes') return other?.kind === 'dates' ? other : undefined;
  return found?.kind === 'numbers' && other?.kind === 'dates' ? other : (found ?? other);
}

function parsedRole(
  values: NumberColumn,
  finding: Finding,
  others: readonly ValueCount[],
  context: Context,
): Role {
  const { kind, example, guess } = finding;
  const name = context.fresh(`${context.name} value`);
  const parsed = { ...context, name, sql: quoteName(name) };
  const role = kind === 'numbers' ? numberRole(values, parsed) : timeRole(values, parsed);
  if (role.features.length === 0) return role;
  // As a category, what can't be read keeps its meaning, and is reported if it is new.
  const asWritten = `if(${parsed.sql} IS NULL, coalesce(${context.sql}, '(${kind})'), '(${kind})')`;
  const rest = others.length > 0 && {
    code: 'read-as-text',
    message: `Column ${quote(context.name)} holds ${kind}, which are used as such, and other values such as ${quote(others[0].value)}, which are used as categories. If those mean "missing", list them in source.nullValues. If it is all text, give it the type string in source.types.`,
  };
  return {
    reason: `${role.reason}; read from text like ${JSON.stringify(example).replace(/[^\P{C}]/gu, '')}`,
    features: [...role.features, { as: 'category', pooled: false, suffix: 'as written', sql: asWritten }],
    parsed: { name, sql: finding.sql },
    warning: guess ? { code: 'ambiguous-number', message: guess } : rest || undefined,
  };
}

function unreadWarning(
  { kind, example, doubt, fix, sql, unitSql }: Finding,
  { features }: Role,
  { name }: Context,
): Warning {
  const fate =
    features.length === 0
      ? 'left out as an id'
      : features[0].as === 'text'
        ? 'used as prose'
        : 'used as categories';
  const derived = { ...(unitSql && { [`${name} unit`]: unitSql }), [name]: sql };
  const rewrite = kind === 'dates' ? 'Write them like 2024-12-31' : 'Write them as plain numbers';
  const advice = fix ?? `${rewrite}, or derive what you need, as in ${deriveAdvice(derived)}`;
  return {
    code: 'read-as-text',
    message: `Column ${quote(name)} is ${fate}, although it holds ${kind} like ${quote(example)}: ${doubt}. ${advice}. If it is text, give it the type string in source.types.`,
  };
}
