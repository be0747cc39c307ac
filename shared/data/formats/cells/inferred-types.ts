// With `inferSchema`, Spark makes a cell a typed value, and a stage that wants text then prints it anew.
import { castCell } from '../../sql/values/cast-cell.ts';

export const INFERRED_TYPES = ['long', 'double', 'boolean', 'timestamp'] as const;
export type InferredType = (typeof INFERRED_TYPES)[number];

/** Nothing where the text is no such value. */
export function printAs(type: InferredType, text: string): string | undefined {
  if (type === 'long') return /^[-+]?\d{1,38}$/.test(text) ? String(BigInt(text)) : undefined;
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() : undefined;
  const value = castCell('string', type)?.(text) ?? null;
  return value === null ? undefined : String(castCell(type, 'string')?.(value));
}
