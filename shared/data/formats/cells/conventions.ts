// Which of the world's ways of writing numbers and dates a column follows.
import { quote, UserError } from '../../../errors.ts';
import { type Evidence, exampleOf } from './evidence.ts';
import type { DateOrder, DecimalMark, InputField } from './field.ts';
import { type CellOptions, settingFor } from './options.ts';
import {
  COMMA,
  COMMA_OR_GROUP,
  DAY_FIRST,
  DAY_OR_MONTH_FIRST,
  MAYBE_YEAR_FIRST,
  MONTH_FIRST,
  NO_UNIT,
  PERCENT,
  POINT,
  POINT_OR_GROUP,
  UNITS,
  YEAR_FIRST,
  YEAR_LAST,
} from './traits.ts';
import type { Unit } from './units.ts';

export interface Surroundings {
  delimiter?: string;
  /** The evidence of the file's other columns, whose decimal mark settles `1,234`. */
  siblings?: readonly Evidence[];
  /** How a model read this column. It fixes the type, and settles what the evidence leaves open. */
  known?: InputField;
}

/** All that bears on how one column is read. */
export interface Case extends Surroundings {
  name: string;
  evidence: Evidence;
  options: CellOptions;
}

export function unitOf({ evidence, known }: Case): Unit | undefined {
  const shown = unitsOf(evidence)[0]?.unit;
  const remembered = known?.reading?.unit;
  // A model that learned from percentages can score a file that has them as plain fractions.
  return remembered === '%' && !shown ? undefined : (remembered ?? shown);
}

function unitsOf({ traits }: Evidence) {
  return UNITS.filter(({ trait }) => traits & trait);
}

/** Why no one reading fits all of a column's numbers, if none does. */
export function mixedNumbers({ name, evidence, options }: Case): string | undefined {
  const units = unitsOf(evidence);
  if (units.length > 1) return mixture(evidence, units[0].trait, units[1].trait);
  const marks = settingFor(name, options.decimal) ? undefined : mixture(evidence, POINT, COMMA);
  return marks ?? mixture(evidence, PERCENT, NO_UNIT);
}

export function mixedDates({ name, evidence, options }: Case): string | undefined {
  if (settingFor(name, options.dateOrder)) return undefined;
  return mixture(evidence, DAY_FIRST, MONTH_FIRST) ?? mixture(evidence, YEAR_FIRST, YEAR_LAST);
}

function mixture(evidence: Evidence, one: number, other: number): string | undefined {
  if (!(evidence.traits & one && evidence.traits & other)) return undefined;
  return `it mixes ${exampleOf(evidence, one)} with ${exampleOf(evidence, other)}`;
}

export function decimalOf({ name, evidence, options, delimiter, siblings = [], known }: Case) {
  const given = settingFor(name, options.decimal);
  // The pipeline's settings describe the training files: a file to be scored speaks for itself first.
  if (given && !known) return given;
  const { traits } = evidence;
  const remembered = known?.reading?.decimal ?? given;
  if (traits & (POINT | COMMA)) return markOf(traits) ?? remembered ?? '.';
  if (!(traits & (POINT_OR_GROUP | COMMA_OR_GROUP))) return remembered;

  const around = siblings.reduce(
    (all, other) => (other.numbers === other.values ? all | other.traits : all),
    0,
  );
  const ordinary = (delimiter ?? ',') === ',' && !(traits & COMMA_OR_GROUP);
  // In such a file a neighbour's "1,2" may be a list: enough to doubt the point, too little to overrule it.
  const doubted = ordinary && markOf(around) === ',';
  const decimal = doubted ? remembered : (markOf(around) ?? remembered ?? (ordinary ? '.' : undefined));
  if (decimal) return decimal;
  const fix = known
    ? 'Write them with a decimal point and without thousands separators, in a comma-separated file'
    : 'Set source.decimal to "." or "," in the pipeline';
  throw new UserError(
    'ambiguous-number',
    `Column ${quote(name)} holds ${exampleOf(evidence, POINT_OR_GROUP | COMMA_OR_GROUP)}, and no value shows whether that mark sets off decimals or thousands. ${fix}.`,
    { column: name },
  );
}

function markOf(traits: number): DecimalMark | undefined {
  const marks = traits & (POINT | COMMA);
  return marks === POINT ? '.' : marks === COMMA ? ',' : undefined;
}

export function dateOrderOf(column: Case): DateOrder | undefined {
  const { name, evidence, options, known } = column;
  const given = settingFor(name, options.dateOrder);
  if (given && !known) return given;
  const { traits, firsts, lasts } = evidence;
  const remembered = known?.reading?.dateOrder ?? given;
  // Nearly any dd/mm/yy is also a yy/mm/dd, which is rare. It is suspected where the "years" outnumber the "days".
  const mayBeYearFirst = (traits & (MAYBE_YEAR_FIRST | YEAR_LAST)) === MAYBE_YEAR_FIRST;
  if (mayBeYearFirst && (remembered === 'ymd' || traits & YEAR_FIRST || bitCount(lasts) > bitCount(firsts))) {
    if (remembered) return remembered;
    throw ambiguousDate(column, MAYBE_YEAR_FIRST, 'the year comes first or last', 'ymd, dmy or mdy');
  }
  const shown = traits & (DAY_FIRST | MONTH_FIRST);
  if (shown === DAY_FIRST) return 'dmy';
  if (shown === MONTH_FIRST) return 'mdy';
  if (remembered || !(shown || traits & DAY_OR_MONTH_FIRST)) return remembered;
  throw ambiguousDate(column, shown || DAY_OR_MONTH_FIRST, 'the day or the month comes first', 'dmy or mdy');
}

function ambiguousDate({ name, evidence, known }: Case, traits: number, question: string, orders: string) {
  const fix = known ? 'Write them like 2024-12-31' : `Set source.dateOrder to ${orders} in the pipeline`;
  return new UserError(
    'ambiguous-date',
    `Column ${quote(name)} holds dates like ${exampleOf(evidence, traits)}, and its values don't settle whether ${question}. ${fix}.`,
    { column: name },
  );
}

function bitCount(bits: number): number {
  return (bits >>> 0).toString(2).replaceAll('0', '').length;
}
