import fc from 'fast-check';
import { expect, test } from 'vitest';
import { civilDate, daysSince1970 } from '../../../shared/data/table/calendar.ts';

test('agrees with Date in both directions', () => {
  const property = fc.property(fc.integer({ min: -800_000, max: 3_000_000 }), (days) => {
    const date = new Date(days * 86_400_000);
    const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
    expect(civilDate(days)).toEqual({ year, month, day });
    expect(daysSince1970(year, month, day)).toBe(days);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
