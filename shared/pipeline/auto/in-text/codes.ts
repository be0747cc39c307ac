// Ids and codes that are written with digits. They are no quantities, and draw no warning.
import { LEADING_ZERO } from '../../../data/formats/cells/traits.ts';
import { isNamedAsId } from '../identifiers.ts';
import type { Amount } from './amount.ts';
import { rowsOf, shareOf, wordsOf } from './finding.ts';
import { isUnit } from './marks.ts';

const NEARLY_ALL = 0.9;
/** As long as a phone number. */
const ID_DIGITS = 9;
const EXACT_DIGITS = 15;
const LABEL =
  /^(no|nr|id|ref|inv|sku|po|lot|bin|box|apt|unit|room|gate|row|seat|item|page|user|cust|emp|acct|shop|site|zone|ward|case|#|№|第)[.:#]?$/i;
const QUALIFIER = /^(about|approx|around|circa|under|over|price|cost|amount|total)/i;

export const areWhole = (amounts: readonly Amount[]) => amounts.every(({ digits }) => /^\d+$/.test(digits));

export const haveLeadingZeros = (amounts: readonly Amount[]) =>
  amounts.some(({ traits }) => traits & LEADING_ZERO);

/** How many digits nearly all of them have, or 0. */
export function commonWidth(amounts: readonly Amount[]): number {
  const widths = new Set(amounts.map(({ digits }) => digits.length));
  return (
    [...widths].find((width) => shareOf(amounts, ({ digits }) => digits.length === width) >= NEARLY_ALL) ?? 0
  );
}

/** For numbers that have no unit to speak for them. */
export function areCodes(amounts: readonly Amount[], name: string): boolean {
  if (haveLeadingZeros(amounts) || amounts.every(({ original }) => original.startsWith('+'))) return true;
  if (!areWhole(amounts)) return false;
  const isLong =
    commonWidth(amounts) >= ID_DIGITS || amounts.some(({ digits }) => digits.length > EXACT_DIGITS);
  return isLong || isNamedAsId(name) || countRows(amounts);
}

/** Such as `Store 12` or `BA 249`: the word says what is numbered. */
export function areLabelled(amounts: readonly Amount[], name: string): boolean {
  const { before } = amounts[0];
  const words = wordsOf(before.toLowerCase());
  if (QUALIFIER.test(before)) return false;
  return (
    LABEL.test(before) ||
    /^\p{Lu}\p{L}{4}|#$/u.test(before) ||
    words.some((word) => word.length > 2 && name.toLowerCase().includes(word)) ||
    (/^[A-Z]+$/.test(before) && commonWidth(amounts) > 0)
  );
}

/** Whole numbers before differing names or letters: `12 Broadway`, `2018 Honda`, `12 B`. */
export function precedeNames(groups: readonly Amount[][]): boolean {
  const isName = ({ before, after }: Amount) =>
    !before && /^\p{Lu}(\p{Ll}{2}|$)/u.test(after) && !isUnit(after);
  const amounts = groups.flat();
  return groups.length > 1 && areWhole(amounts) && shareOf(amounts, isName) > 0.5;
}

/** Numbers that never repeat although they nearly fill their range. */
function countRows(amounts: readonly Amount[]): boolean {
  const numbers = amounts.map(({ digits }) => Number(digits)).sort((a, b) => a - b);
  return rowsOf(amounts) === numbers.length && numbers[numbers.length - 1] - numbers[0] < 3 * numbers.length;
}
