import type { DecimalMark } from '../../../data/formats/cells/field.ts';
import { quoteString } from '../../../data/sql/quote.ts';
import type { Amount } from './amount.ts';
import { factorOf } from './marks.ts';

const SIGNS = '[-+( ]*';

/** Null for a value with other marks than these amounts have, or with the other decimal mark. */
export function amountSql(text: string, amounts: readonly Amount[], decimal: DecimalMark): string {
  const [before, scale, after] = (['before', 'scale', 'after'] as const).map((part) =>
    anyOf(amounts.map((amount) => amount[part])),
  );
  const tail = [scale, after]
    .filter(Boolean)
    .map((marks) => `[ )]*${marks}`)
    .join('');
  const pattern = `^${before && SIGNS + before}${SIGNS}(${numberPattern(decimal, '*')})(?:[.,:]-+)?${tail}[ )]*$`;
  return signedAndScaled(text, pattern, amounts, decimal);
}

/** The number of each amount, whatever its unit. */
export function anyUnitSql(text: string, amounts: readonly Amount[], decimal: DecimalMark): string {
  return signedAndScaled(text, `(${numberPattern(decimal, '+')})`, amounts, decimal);
}

/** The first of several numbers. Brackets make no loss of it, and in a date a dash is no minus. */
export function firstNumberSql(text: string, decimal: DecimalMark, isSigned: boolean): string {
  return extractNumber(text, `(${isSigned ? '-?' : ''}${numberPattern(decimal, '+')})`, decimal);
}

export function unitSql(text: string): string {
  return `regexp_replace(${text}, ${quoteString("[-+0-9.,' ]")}, '')`;
}

/** With `*`, it may begin at its decimal mark. */
function numberPattern(decimal: DecimalMark, lead: '*' | '+'): string {
  const group = `[${decimal === '.' ? ',' : '.'}' ]`;
  // Indian groups are pairs, but for the last.
  return `[0-9]${lead}(?:(?:${group}[0-9]{2})*(?:${group}[0-9]{3})+)?(?:[${decimal}][0-9]+)?`;
}

function extractNumber(text: string, pattern: string, decimal: DecimalMark): string {
  const marks = quoteString(decimal === '.' ? ".,' " : ",.' ");
  return `double(translate(regexp_extract(${text}, ${quoteString(pattern)}, 1), ${marks}, '.'))`;
}

function signedAndScaled(
  text: string,
  pattern: string,
  amounts: readonly Amount[],
  decimal: DecimalMark,
): string {
  const factors = [
    extractNumber(text, pattern, decimal),
    `if(regexp_substr(${text}, '[-(0-9]') IN ('-', '('), -1, 1)`,
  ];
  const words = distinctMarks(amounts.map(({ scale }) => scale));
  if (words.length > 0) {
    const word = `regexp_extract(${text}, ${quoteString(`[0-9] ?(${words.map(literal).join('|')})(?:[^A-Za-z]|$)`)}, 1)`;
    const cases = words.map((each) => `WHEN ${quoteString(each)} THEN ${factorOf(each)}`);
    factors.push(`CASE ${word} ${cases.join(' ')} ELSE 1 END`);
  }
  return factors.join(' * ');
}

/** The longest first, as a pattern must try them. */
function distinctMarks(marks: readonly string[]): string[] {
  return [...new Set(marks)].filter(Boolean).sort((a, b) => b.length - a.length || (a < b ? -1 : 1));
}

function anyOf(marks: readonly string[]): string {
  // The point of "Rs.500" is no decimal mark.
  const stems = distinctMarks(marks.map((mark) => mark.replace(/(?<=\p{L})\.$/u, '')));
  const patterns = stems.map((stem) => literal(stem) + (/\p{L}$/u.test(stem) ? '[.]?' : ''));
  return patterns.length > 0 ? `(?:${patterns.join('|')})?` : '';
}

function literal(text: string): string {
  return text.replace(/[\\^[\]]/g, '\\$&').replace(/[$.*+?(){}|]/g, '[$&]');
}
