import type { ScalarType } from './column.ts';

const FAMILIES: ScalarType[][] = [
  ['int', 'long'],
  ['int', 'long', 'float', 'double'],
  ['date', 'timestamp'],
];

/** The narrowest type that holds the values of them all. */
export function widen(types: readonly ScalarType[]): ScalarType {
  const distinct = [...new Set(types)];
  if (distinct.length <= 1) return distinct[0] ?? 'string';
  const family = FAMILIES.find((members) => distinct.every((type) => members.includes(type)));
  return family?.at(-1) ?? 'string';
}

/** Numbers keep their value and order when they are widened. */
export function isNumeric(type: ScalarType): boolean {
  return widen([type, 'double']) === 'double';
}
