import type { ScalarType } from '../../table/column.ts';

/**
 * What is known of a column in some rows. Every value lies from `min` to `max`, text in code point order,
 * except NaN: Parquet's statistics leave it out, so a float or double column may always hold it.
 */
export interface ColumnBounds {
  type: ScalarType;
  min?: number | string;
  max?: number | string;
  hasNulls: boolean;
}

export type BoundsOf = (column: string) => ColumnBounds | undefined;
