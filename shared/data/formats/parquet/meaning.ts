import { count } from './footer.ts';
import {
  CONVERTED,
  ELEMENT,
  LOGICAL,
  LOGICAL_PARAMETER,
  PHYSICAL_TYPES,
  type PhysicalType,
  TIME_UNITS,
  type TimeUnit,
} from './format.ts';
import type { Struct } from './thrift.ts';

/** What a column's stored values stand for. */
export type Meaning =
  | {
      kind:
        | 'boolean'
        | 'float'
        | 'double'
        | 'float16'
        | 'date'
        | 'int96'
        | 'text'
        | 'binary'
        | 'uuid'
        | 'null';
    }
  | { kind: 'integer'; type: 'int' | 'long'; unsigned: boolean }
  | { kind: 'decimal'; scale: number }
  | { kind: 'timestamp' | 'time'; unit: TimeUnit };

export interface ValueType {
  physical: PhysicalType;
  /** The bytes that each value takes; 0 where that varies. */
  width: number;
  meaning: Meaning;
}

const WIDTHS = { boolean: 1, int32: 4, int64: 8, int96: 12, float: 4, double: 8, bytes: 0 };
const MAX_DECIMAL_SCALE = 76;

/** Of a leaf of the schema. Nothing if it is a type that we don't read. */
export function valueTypeOf(element: Struct): ValueType | undefined {
  const physical: PhysicalType | undefined = PHYSICAL_TYPES[element.int(ELEMENT.physical) ?? -1];
  if (!physical) return undefined;
  const width = physical === 'fixed' ? count(element, ELEMENT.width) : WIDTHS[physical];
  const logical = element.struct(ELEMENT.logical);
  const meaning = logical ? logicalMeaning(logical) : convertedMeaning(element, physical);
  return meaning && canHold(physical, width, meaning) ? { physical, width, meaning } : undefined;
}

function logicalMeaning(logical: Struct): Meaning | undefined {
  const [id] = logical.fields.keys();
  const parameters = logical.struct(id);
  switch (id) {
    case LOGICAL.string:
    case LOGICAL.enum:
    case LOGICAL.json:
      return { kind: 'text' };
    case LOGICAL.decimal:
      return { kind: 'decimal', scale: parameters?.int(LOGICAL_PARAMETER.scale) ?? 0 };
    case LOGICAL.time:
    case LOGICAL.timestamp: {
      const [unitId = 0] = parameters?.struct(LOGICAL_PARAMETER.unit)?.fields.keys() ?? [];
      const unit = TIME_UNITS[unitId];
      return unit && { kind: id === LOGICAL.time ? 'time' : 'timestamp', unit };
    }
    case LOGICAL.integer:
      return integer(
        parameters?.int(LOGICAL_PARAMETER.bits) ?? 64,
        !parameters?.isTrue(LOGICAL_PARAMETER.isSigned),
      );
    default: {
      const kind = (['date', 'null', 'uuid', 'float16'] as const).find((name) => LOGICAL[name] === id);
      return kind && { kind };
    }
  }
}

function convertedMeaning(element: Struct, physical: PhysicalType): Meaning | undefined {
  const id = element.int(ELEMENT.converted);
  switch (id) {
    case undefined:
      if (physical === 'int32' || physical === 'int64') return integer(8 * WIDTHS[physical], false);
      return { kind: physical === 'bytes' || physical === 'fixed' ? 'binary' : physical };
    case CONVERTED.utf8:
    case CONVERTED.enum:
    case CONVERTED.json:
      return { kind: 'text' };
    case CONVERTED.decimal:
      return { kind: 'decimal', scale: element.int(ELEMENT.scale) ?? 0 };
    case CONVERTED.date:
      return { kind: 'date' };
    case CONVERTED.timeMillis:
    case CONVERTED.timeMicros:
      return { kind: 'time', unit: id === CONVERTED.timeMillis ? 'millis' : 'micros' };
    case CONVERTED.timestampMillis:
    case CONVERTED.timestampMicros:
      return { kind: 'timestamp', unit: id === CONVERTED.timestampMillis ? 'millis' : 'micros' };
    default:
      // Unsigned integers of 8, 16, 32 and 64 bits, then signed ones.
      if (id < CONVERTED.uint8 || id > CONVERTED.int64) return undefined;
      return integer(8 << ((id - CONVERTED.uint8) % 4), id < CONVERTED.int8);
  }
}

function integer(bits: number, unsigned: boolean): Meaning {
  return { kind: 'integer', type: bits > 32 || (bits === 32 && unsigned) ? 'long' : 'int', unsigned };
}

function canHold(physical: PhysicalType, width: number, meaning: Meaning): boolean {
  const isInteger = physical === 'int32' || physical === 'int64';
  const isBytes = physical === 'bytes' || (physical === 'fixed' && width > 0);
  switch (meaning.kind) {
    case 'integer':
    case 'time':
      return isInteger;
    case 'decimal':
      return (isInteger || isBytes) && meaning.scale >= 0 && meaning.scale <= MAX_DECIMAL_SCALE;
    case 'date':
      return physical === 'int32';
    case 'timestamp':
      return physical === 'int64';
    case 'text':
    case 'binary':
      return isBytes;
    case 'uuid':
    case 'float16':
      return physical === 'fixed' && width === (meaning.kind === 'uuid' ? 16 : 2);
    default:
      return true;
  }
}
