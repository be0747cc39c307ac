// A wrong bound loses rows silently, so whatever a known writer gets wrong is left out.

import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../../../bytes.ts';
import type { ColumnBounds } from '../../sql/bounds.ts';
import type { ScalarType } from '../../table/column.ts';
import { STATISTICS } from './format.ts';
import { fillNumbers } from './numbers.ts';
import type { Leaf } from './schema.ts';
import type { Struct } from './thrift.ts';

/** `isOrdered`: the footer says that min and max follow the order of the column's type. */
export function boundsOf(
  statistics: Struct,
  column: Leaf,
  type: ScalarType,
  isOrdered: boolean,
): ColumnBounds {
  const { meaning, physical } = column;
  const hasNulls = column.level > 0 && statistics.int(STATISTICS.nulls) !== 0;
  const unbounded = { type, hasNulls };
  if (meaning.kind === 'text' || meaning.kind === 'binary') {
    if (!isOrdered) return unbounded;
    const [min, max] = [STATISTICS.min, STATISTICS.max].map((id) => wholeText(statistics.binary(id)));
    return { type, min, max, hasNulls };
  }
  // INT96 has no order, and old writers compared the bytes of decimals wrongly.
  if (type === 'string' || physical === 'int96' || physical === 'bytes' || physical === 'fixed')
    return unbounded;
  const isUnsigned = meaning.kind === 'integer' && meaning.unsigned;
  if (isUnsigned && !(isOrdered && statistics.fields.has(STATISTICS.min))) return unbounded;
  const [min, max] = numberRange(statistics, column);
  // NaN at either end fails this too.
  if (min === undefined || max === undefined || !(min <= max)) return unbounded;
  return { type, min, max, hasNulls };
}

export function holdsHugeIntegers(statistics: Struct, column: Leaf): boolean {
  return numberRange(statistics, column).some((bound = 0) => Math.abs(bound) > Number.MAX_SAFE_INTEGER);
}

/** The least value may have been cut short, so it need only start as UTF-8 does. */
export function holdsNonText(statistics: Struct): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(statistics.binary(STATISTICS.min), { stream: true });
    return false;
  } catch {
    return true;
  }
}

export function numberRange(statistics: Struct, column: Leaf): (number | undefined)[] {
  const ids = statistics.fields.has(STATISTICS.min)
    ? [STATISTICS.min, STATISTICS.max]
    : [STATISTICS.legacyMin, STATISTICS.legacyMax];
  return ids.map((id) => {
    const bytes = statistics.binary(id);
    if (!bytes || (column.width > 0 && bytes.length !== column.width)) return undefined;
    const out = new Float64Array(1);
    fillNumbers(
      { length: 1, data: new Uint8Array(bytes), offsets: Uint32Array.of(0, bytes.length) },
      column,
      out,
    );
    return out[0];
  });
}

/** Some writers shorten a bound in the middle of a character. */
function wholeText(bytes: Uint8Array | undefined): string | undefined {
  return bytes && isUtf8(bytes) ? asBuffer(bytes).toString() : undefined;
}
