import type { Field, ScalarType } from '../../table/column.ts';
import type { InferredType } from './inferred-types.ts';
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

/** `byFile`: trimmed where a file's padding is layout, as `Reading.trim` says. */
export type Padding = 'trim' | 'keep' | 'byFile';

/** How a model reads a text column in scoring. */
export interface TextRules {
  /** Texts that no other rule applies to, and the value of each. */
  known: [text: string, value: string][];
  start: Padding;
  end: Padding;
  /** What means null besides an empty cell. */
  nulls: string[];
  /** The type that Spark had inferred before it made categories of the values. */
  printedAs?: InferredType;
  /** Spaces after a separator belong to the value, even where every row has them. */
  takesSpaces?: boolean;
  /** The model has a label for each value that it learnt from. */
  isCategory: boolean;
  isImported?: boolean;
  /** Every value that the model knows is padded, so its job trimmed nothing. */
  showsPadding?: boolean;
}

export interface InputField extends Field<ScalarType> {
  /** Absent where the column did not come from text. */
  reading?: Reading;
  // Never stored: model/for-scoring.ts works these out.
  textRules?: TextRules;
  /** `NaN` is that number, as in Spark, and no word for null. */
  keepsNaN?: boolean;
}
