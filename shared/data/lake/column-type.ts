import type { ScalarType } from '../table/column.ts';

const TYPES: [RegExp, ScalarType][] = [
  [/^boolean$/, 'boolean'],
  [/^(byte|short|int|integer)$/, 'int'],
  [/^(long|decimal\(\d+, ?0\))$/, 'long'],
  [/^float$/, 'float'],
  [/^(double|decimal.*)$/, 'double'],
  [/^date$/, 'date'],
  [/^timestamp/, 'timestamp'],
  [/^(string|binary|uuid|time|(var)?char\(\d+\))$/, 'string'],
];

/** What a primitive type of Delta or Iceberg is read as. */
export function columnType(name: unknown): ScalarType | undefined {
  return TYPES.find(([pattern]) => typeof name === 'string' && pattern.test(name))?.[1];
}
