// What the readers of CSV and of converted rows share.
import type { InputField } from '../formats/cells/field.ts';
import type { ShardColumn } from './plan.ts';

export const AS_WRITTEN: InputField = { name: '', type: 'string', reading: { nullValues: [] } };

export function positionsOf(columns: ShardColumn[]): number[] {
  return columns.flatMap(({ from }) => ('position' in from ? [from.position] : []));
}
