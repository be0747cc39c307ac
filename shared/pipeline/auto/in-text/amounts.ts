// Whether a column of text holds numbers with a currency or a unit, and how to read them.

import type { DecimalMark } from '../../../data/formats/cells/field.ts';
import { GROUPABLE } from '../../../data/formats/cells/groupable.ts';
import { askForMark } from '../../../data/formats/cells/mark-warning.ts';
import { settingFor } from '../../../data/formats/cells/options.ts';
import { COMMA, COMMA_OR_GROUP, POINT } from '../../../data/formats/cells/traits.ts';
import { quote } from '../../../errors.ts';
import { type Amount, toAmount, unitOf } from './amount.ts';
import { amountSql, anyUnitSql, unitSql } from './amount-sql.ts';
import { areCodes, areWhole, commonWidth, precedeNames } from './codes.ts';
import { type Finding, groupsOf, rowsOf, shareOf, type Written, wordsOf } from './finding.ts';
import { hasKnownMark, judgeMark } from './judge-mark.ts';
import { isCurrency } from './marks.ts';

const NEARLY_ALL = 0.9;
/** Units that are on no list are told from the names of streets by being few. */
const MOST_UNKNOWN_UNITS = 4;
const POSTCODE_DIGITS = 5;
/** `<5` and `100+` say less than a number does, and are left to be categories. */
export const BOUND = /^[<>≤≥]=? ?\D{0,4}\d|\d\+/;

/** 'codes' says that the digits are no quantities. */
export function findAmounts(written: Written): Finding | 'codes' | undefined {
  const amounts = amountsOf(written);
  if (rowsOf(amounts) * 2 <= written.rows) return undefined;
  const bare = amounts.filter((amount) => unitOf(amount) === '');
  const groups = groupsOf(
    amounts.filter((amount) => unitOf(amount) !== ''),
    unitOf,
  );
  if (rowsOf(bare) * 2 <= written.rows && precedeNames(groups)) return 'codes';
  const verdicts = groups.map((group) => judgeMark(group, written.name));
  const [commonest = []] = groups;
  const hasUnit = verdicts[0] === 'unit' && (groups.length === 1 || rowsOf(commonest) > rowsOf(bare));
  const chosen = hasUnit ? [...commonest, ...bare] : bare;
  const isPlain = !hasUnit && bare.every(({ scale }) => scale === '');
  if (isPlain && rowsOf(bare) * 2 > rowsOf(amounts) && areCodes(bare, written.name)) return 'codes';

  const offer = (doubt: string): Finding => ({
    kind: 'numbers',
    sql: anyUnitSql(written.sql, amounts, decimalOf(amounts, written).decimal),
    example: (commonest[0] ?? amounts[0]).original,
    doubt,
  });
  if (rowsOf(chosen) >= NEARLY_ALL * rowsOf(amounts)) {
    const mayBeCodes = isPlain && areWhole(bare) && commonWidth(bare) >= POSTCODE_DIGITS;
    const doubt = mayBeCodes ? 'they are all of one length, as codes are' : mixture(chosen, written);
    return doubt ? offer(doubt) : read(chosen, written);
  }

  const likely = groups.filter(
    ([amount], i) => verdicts[i] !== 'code' && (i < MOST_UNKNOWN_UNITS || hasKnownMark(amount)),
  );
  const covered = rowsOf(likely.flat()) + rowsOf(bare);
  const hasFractions =
    shareOf(
      amounts,
      ({ before, after, traits }) => !before && traits & (POINT | COMMA) && wordsOf(after).length <= 2,
    ) > 0.5;
  if (covered < NEARLY_ALL * rowsOf(amounts) && rowsOf(bare) * 2 <= written.rows && !hasFractions)
    return 'codes';
  if (groups.length === 1)
    return offer(`blobfit does not know what ${quote(commonest[0].before || commonest[0].after)} means`);
  return { ...offer(`it also holds ${quote(groups[1][0].original)}`), unitSql: unitSql(written.sql) };
}

function amountsOf({ values }: Written): Amount[] {
  const all = (scales: (word: string) => boolean) =>
    values.flatMap((value) => (BOUND.test(value.value) ? [] : (toAmount(value, scales) ?? [])));
  const scaled = all(() => true);
  const letters = new Set(scaled.map(({ scale }) => scale).filter((scale) => /^[A-Za-z]$/.test(scale)));
  if (letters.size === 0) return scaled;
  // Without a k beside them, 12m may be metres and 12B a seat; so may 12K be, among other letters.
  const amongLetters = scaled.some(({ after, isAttached }) => isAttached && /^[A-Z]$/.test(after));
  const hasThousands = (letters.has('k') || letters.has('K')) && !amongLetters;
  return all((word) => !letters.has(word) || hasThousands || (word !== 'm' && !areWhole(scaled)));
}

/** Why no one reading fits them all, if none does. */
function mixture(amounts: Amount[], { name, source }: Written): string | undefined {
  const both = (one: (amount: Amount) => unknown, other: (amount: Amount) => unknown) => {
    const [first, second] = [amounts.find(one), amounts.find(other)];
    return first && second && `it mixes ${quote(first.original)} with ${quote(second.original)}`;
  };
  const marks = both(
    ({ traits }) => traits & POINT,
    ({ traits }) => traits & COMMA,
  );
  return (
    both(
      ({ scale }) => scale === '%',
      ({ scale, digits }) => scale !== '%' && digits !== '0',
    ) ??
    // A mark that only some numbers have may change them, as the CR of a credit does.
    both(
      (amount) => unitOf(amount) !== '' && !hasKnownMark(amount),
      (amount) => unitOf(amount) === '' && amount.digits !== '0',
    ) ??
    (settingFor(name, source.decimal) ? undefined : marks)
  );
}

function read(amounts: Amount[], written: Written): Finding {
  const { decimal, guess } = decimalOf(amounts, written);
  const marked = amountSql(written.sql, amounts, decimal);
  // A request may send a JSON number, which has a decimal point.
  const plain = `double(${written.sql})`;
  const hasBare = amounts.some((amount) => unitOf(amount) === '' && amount.traits & GROUPABLE);
  const sql =
    decimal === '.' ? marked : hasBare ? `coalesce(${marked}, ${plain})` : `coalesce(${plain}, ${marked})`;
  return { kind: 'numbers', sql, example: amounts[0].original, guess };
}

function decimalOf(amounts: Amount[], { name, source }: Written): { decimal: DecimalMark; guess?: string } {
  const shown = amounts.find(({ traits }) => traits & (POINT | COMMA));
  const decimal = settingFor(name, source.decimal) ?? (shown && (shown.traits & POINT ? '.' : ','));
  const open = amounts.find(({ traits }) => traits & GROUPABLE);
  if (decimal || !open) return { decimal: decimal ?? '.' };

  // Among whole numbers, three decimals and never fewer are thousands. So they mostly are in money, and after a comma.
  const hasComma = (open.traits & COMMA_OR_GROUP) !== 0;
  const areThousands =
    hasComma || isCurrency(open.before || open.after) || amounts.some(({ traits }) => !(traits & GROUPABLE));
  const taken = hasComma === areThousands ? '.' : ',';
  const advice = askForMark(name, taken, areThousands ? 'decimals' : 'thousands');
  const guess = `Column ${quote(name)} holds ${quote(open.original)}, whose mark was taken to set off ${areThousands ? 'thousands' : 'decimals'}. ${advice}`;
  return { decimal: taken, guess };
}
