import { quote, UserError } from '../../../errors.ts';
import type { ScalarType } from '../../table/column.ts';
import {
  type Case,
  dateOrderOf,
  decimalOf,
  mixedDates,
  mixedNumbers,
  type Surroundings,
  unitOf,
} from './conventions.ts';
import { type Evidence, exampleOf } from './evidence.ts';
import type { DecimalMark, InputField, Reading } from './field.ts';
import { type CellOptions, declaredType } from './options.ts';
import { TEXT_NULLS } from './spellings.ts';
import { withRulesOf } from './text-rules.ts';
import {
  BEYOND_EXACT,
  BEYOND_INT,
  BOOLEAN,
  COMMA_OR_GROUP,
  DATE,
  FRACTION,
  KINDS,
  LEADING_ZERO,
  NUMBER,
  PADDED,
  PLACE_CODE,
  POINT_OR_GROUP,
  PROSE,
  TIME,
  TRAILING_MINUS,
  UNPADDED,
} from './traits.ts';

/** A column's type and reading, or a UserError that names the setting that would settle them. */
export function decideField(
  name: string,
  evidence: Evidence,
  options: CellOptions,
  surroundings: Surroundings = {},
): InputField {
  const column = { name, evidence, options, ...surroundings };
  const fixed = column.known?.type ?? declaredType(name, options);
  const type = fixed ?? inferType(column);
  const reading = readingOf(type, column);
  const nullValues = options.nullValues?.map(String) ?? column.known?.reading?.nullValues;
  if (nullValues) reading.nullValues = nullValues;
  const settled = !fixed && type === 'double' ? numberType(evidence, reading.decimal) : type;
  return withRulesOf(column.known, { name, type: settled, reading });
}

/** Any numbers are 'double' here: whether `1.234` is whole depends on the reading. */
function inferType(column: Case): ScalarType {
  const { traits } = column.evidence;
  switch (traits & KINDS) {
    case BOOLEAN:
      return 'boolean';
    case NUMBER:
      refuseSerialDates(column);
      return areCodes(traits) || mayBeCutCodes(traits) || mixedNumbers(column) ? 'string' : 'double';
    case DATE:
      if (mixedDates(column)) return 'string';
      return traits & TIME ? 'timestamp' : 'date';
    default:
      return 'string';
  }
}

export function areCodes(traits: number): boolean {
  return (traits & LEADING_ZERO) !== 0 || (traits & (BEYOND_EXACT | FRACTION)) === BEYOND_EXACT;
}

export function mayBeCutCodes(traits: number): boolean {
  return (traits & (TRAILING_MINUS | FRACTION)) === TRAILING_MINUS;
}

function refuseSerialDates({ name, evidence }: Case): void {
  if (evidence.serials < evidence.values) return;
  const [asDates, asNumbers] = evidence.traits & FRACTION ? ['timestamp', 'double'] : ['date', 'int'];
  throw new UserError(
    'ambiguous-date',
    `Column ${quote(name)} holds numbers like ${exampleOf(evidence, NUMBER)}, which may be dates as a spreadsheet counts them. In source.types, give it the type ${asDates} if they are, or ${asNumbers} if not.`,
    { column: name },
  );
}

function numberType({ traits }: Evidence, decimal: DecimalMark | undefined): ScalarType {
  if (traits & (FRACTION | (decimal === ',' ? COMMA_OR_GROUP : POINT_OR_GROUP))) return 'double';
  return traits & BEYOND_INT ? 'long' : 'int';
}

function readingOf(type: ScalarType, column: Case): Reading {
  if (type === 'boolean') return {};
  if (type === 'string') return textReading(column);
  if (type === 'date' || type === 'timestamp') {
    const dateOrder = dateOrderOf(column);
    const serialDates = column.known?.reading?.serialDates || column.evidence.serials > 0;
    return { ...(dateOrder && { dateOrder }), ...(serialDates && { serialDates }) };
  }
  const decimal = decimalOf(column);
  const unit = unitOf(column);
  return { ...(decimal && { decimal }), ...(unit && { unit }) };
}

function textReading({ evidence: { traits, width, values }, known }: Case): Reading {
  // Padding is layout where every cell has it, or where it fills the cells to one width.
  const trim =
    known?.reading?.trim || ((traits & PADDED) !== 0 && (!(traits & UNPADDED) || (width > 0 && values > 1)));
  const places = !known?.reading && (traits & (PLACE_CODE | PROSE)) === PLACE_CODE;
  return {
    ...(trim && { trim }),
    ...(known?.reading?.wholeNumbers && { wholeNumbers: true }),
    ...(places && { nullValues: TEXT_NULLS.texts.filter((text) => text !== 'NA') }),
  };
}
