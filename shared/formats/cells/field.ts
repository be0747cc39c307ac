import type { Field, ScalarType } from '../../table/column.ts';
import type { Unit } from './units.ts';

export const DECIMAL_MARKS = ['.', ','] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;

export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];

/** How a column's text becomes its values. Models store it, so a key's meaning never changes. */
export interface Reading {
  /** What means null besides an empty cell. Absent: the usual spellings for the type. */
  nullValues?: string[];
  /** Absent: a point, and `1,234` is refused. */
  decimal?: DecimalMark;
  /** The sign that numbers may carry. */
  unit?: Unit;
  /** Absent: only dates that can be read in one way are accepted. */
  dateOrder?: DateOrder;
  /** Dates may also be a spreadsheet's day numbers, like `45657.5`. */
  serialDates?: boolean;
  /** The text held only whole numbers in training, so `1.0` is `1`. */
  wholeNumbers?: boolean;
  /** Text loses the padding around it. Other types always do. */
  trim?: boolean;
}

export interface InputField extends Field<ScalarType> {
  /** Absent where the column did not come from text. */
  reading?: Reading;
}
