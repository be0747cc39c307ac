import * as z from 'zod';
import { nameKey, type ScalarType } from '../../table/column.ts';
import { DATE_ORDERS, DECIMAL_MARKS } from './field.ts';

const SPARK_TYPE_NAMES: readonly [ScalarType, RegExp][] = [
  ['string', /^(string|(var)?char\(\d+\))$/],
  ['boolean', /^boolean$/],
  ['int', /^(int|integer|short|smallint|byte|tinyint)$/],
  ['long', /^(long|bigint)$/],
  ['float', /^(float|real)$/],
  ['double', /^(double|(decimal|dec|numeric)(\(\d+(, ?\d+)?\))?)$/],
  ['date', /^date$/],
  ['timestamp', /^timestamp(_ntz|_ltz)?$/],
];

function typeNamed(name: string): ScalarType | undefined {
  return SPARK_TYPE_NAMES.find(([, pattern]) => pattern.test(name.toLowerCase()))?.[0];
}

const typeName = z
  .string()
  .refine(typeNamed, `Use one of the types ${SPARK_TYPE_NAMES.map(([type]) => type).join(', ')}`);

function forAllOrByColumn<const Choices extends readonly string[]>(choices: Choices) {
  const listed = choices.map((choice) => `"${choice}"`).join(' or ');
  return z.union([z.enum(choices), z.record(z.string(), z.enum(choices))], {
    error: `Use ${listed}, or a map from column names to these`,
  });
}

/** The keys of a pipeline's `source` that say how cells are read. */
export const cellOptionsShape = {
  types: z.record(z.string(), typeName).optional(),
  decimal: forAllOrByColumn(DECIMAL_MARKS).optional(),
  dateOrder: forAllOrByColumn(DATE_ORDERS).optional(),
  nullValues: z
    .array(z.union([z.string(), z.number()], { error: 'Use text or a number; put "NULL" in quotes' }))
    .optional(),
};

export type CellOptions = z.infer<z.ZodObject<typeof cellOptionsShape>>;

/** What a setting, given for all columns or by column, says of one. */
export function settingFor<Choice extends string>(
  name: string,
  setting: Choice | Record<string, Choice> | undefined,
): Choice | undefined {
  if (typeof setting !== 'object') return setting;
  const key = nameKey(name);
  return Object.entries(setting).find(([column]) => nameKey(column.trim()) === key)?.[1];
}

export function declaredType(name: string, options: CellOptions): ScalarType | undefined {
  const declared = settingFor(name, options.types);
  return declared === undefined ? undefined : typeNamed(declared);
}
