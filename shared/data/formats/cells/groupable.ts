// Numbers like 1.234 and 1,234, whose one mark may set off decimals or thousands.
import type { Cells } from './cells.ts';
import { trimEnd, trimStart } from './padding.ts';
import { scanNumber } from './scan-number.ts';
import type { Spellings } from './spellings.ts';
import { COMMA, COMMA_OR_GROUP, POINT, POINT_OR_GROUP } from './traits.ts';

export const GROUPABLE = POINT_OR_GROUP | COMMA_OR_GROUP;

/** Whether there are such numbers, and no other shows the decimal mark. */
export function leavesMarkOpen(traits: number): boolean {
  return (traits & GROUPABLE) !== 0 && (traits & (POINT | COMMA)) === 0;
}

export function countGroupable({ bytes, starts, ends }: Cells, nulls: Spellings): number {
  let count = 0;
  for (let row = 0; row < starts.length; row++) {
    const start = trimStart(bytes, starts[row], ends[row]);
    const end = trimEnd(bytes, start, ends[row]);
    if (start < end && !nulls.has(bytes, start, end) && scanNumber(bytes, start, end, false) & GROUPABLE)
      count++;
  }
  return count;
}
