// What is known of a column before any data: the counterpart of Spark's ML attributes.

import type { Column, DataType, Field, VectorField } from '../data/table/column.ts';
import { quote, UserError } from '../errors.ts';
import { LIMITS } from '../limits.ts';

export interface FeatureName {
  /** The input column that the feature comes from; `a:b` for an interaction. */
  column: string;
  /** Such as `paymentType = 1`, `2 ≤ fare < 5` or a word. */
  label: string;
}

/** A column's values in the rows that features are being named for, if there are any. */
export type Sample = (column: ColumnInfo) => Column | undefined;

/** The categories that the numbers 0 to `count - 1` stand for. */
export interface Levels {
  count: number;
  /** Also answers for `count`, the level of everything else. */
  label(level: number): string;
  values?: readonly string[];
  /** That level occurs too. */
  hasOther?: boolean;
}

export interface Layout {
  size: number;
  name(index: number, sample: Sample): FeatureName;
  levels?(index: number): Levels | undefined;
  /** Spark's binary attributes, such as one-hot features. */
  isBinary?(index: number): boolean;
}

export interface Traits {
  type: DataType;
  /** The input column behind it. */
  source: string;
  /** What a reader knows it as: an index or an imputed column goes by its input's name. */
  title: string;
  levels?: Levels;
  /** Every value is a level, or is null and NO_LEVEL for an unseen category that was already reported. */
  indexed?: boolean;
  layout?: Layout;
  /** A vector as it was read, which may be null or lack elements. */
  mayHaveGaps?: boolean;
  /** The text, if these are a Tokenizer's words. */
  wordsOf?: ColumnInfo;
  /** The `indexed` column, if this is just its one-hot vector. */
  oneHotOf?: ColumnInfo;
}

export interface ColumnInfo extends Traits {
  name: string;
}

export const NO_LEVEL = -1;

/** A column that no stage makes. The features of a vector go by their positions, as in `embedding[3]`. */
export function inputInfo(field: Field | VectorField): ColumnInfo {
  const { name, type } = field;
  const info = { name, type, source: name, title: name };
  if (!('size' in field)) return info;
  const layout = {
    size: field.size,
    name: (index: number) => ({ column: name, label: `${name}[${index}]` }),
  };
  return { ...vectorFrom(info, layout), name, mayHaveGaps: true };
}

export function derivedFrom({ source, title }: Traits, type: DataType): Traits {
  return { type, source, title };
}

export function vectorFrom(input: Traits, layout: Layout): Traits {
  expectFeatureCount(layout.size);
  return { ...derivedFrom(input, 'vector'), layout };
}

export function expectFeatureCount(size: number): void {
  if (size <= LIMITS.features) return;
  throw new UserError(
    'too-many-features',
    `This makes ${size} features; the limit is ${LIMITS.features}. Use fewer buckets, categories or interactions.`,
  );
}

const NUMBERS = ['int', 'long', 'float', 'double'] as const;

const KINDS = {
  text: { types: ['string'], fix: 'Derive a column with CAST(… AS STRING).' },
  words: { types: ['tokens'], fix: 'Split text with a Tokenizer first.' },
  'a vector': {
    types: ['vector'],
    fix: 'Put numbers through a VectorAssembler, or words through HashingTF.',
  },
  numbers: { types: NUMBERS, fix: 'Index text with a StringIndexer, or derive a number from it.' },
  'single values': {
    types: [...NUMBERS, 'boolean', 'string', 'date', 'timestamp'],
    fix: 'Name the column that it was made from.',
  },
  'numbers or vectors': {
    types: [...NUMBERS, 'boolean', 'vector'],
    fix: 'Encode text with StringIndexer and OneHotEncoder, words with HashingTF, or derive a number such as hour(…).',
  },
} satisfies Record<string, { types: readonly DataType[]; fix: string }>;

export function expectKind({ name, type }: ColumnInfo, kind: keyof typeof KINDS): void {
  const { types, fix } = KINDS[kind];
  if (types.some((accepted) => accepted === type)) return;
  throw new UserError('wrong-type', `It takes ${kind}, but ${quote(name)} has the type ${type}. ${fix}`, {
    column: name,
  });
}

/** `fittedSize` is the size that the stage was fitted on, once it has been. */
export function layoutOf(input: ColumnInfo, fittedSize?: number): Layout {
  expectKind(input, 'a vector');
  const { layout, name } = input;
  if (!layout) throw new Error(`No stage made the vector ${quote(name)}`);
  if (fittedSize === undefined || fittedSize === layout.size) return layout;
  throw new UserError(
    'wrong-size',
    `It was fitted on ${fittedSize} features, but ${quote(name)} has ${layout.size}. Train the model again.`,
    { column: name },
  );
}

/** A vector whose features keep their names, though their values are no longer levels. */
export function rescaled(input: ColumnInfo): Traits {
  const { size, name } = layoutOf(input);
  return vectorFrom(input, { size, name });
}
