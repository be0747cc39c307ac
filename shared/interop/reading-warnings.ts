import type { Reading } from '../data/formats/cells/field.ts';
import { type SourceField, scalarFields } from '../data/formats/source-field.ts';
import { quote, type Warning } from '../errors.ts';

/** An export starts from typed values, so its user has to read the text of a file as training did. */
export function readingWarnings(inputs: readonly SourceField[]): Warning[] {
  const columns = scalarFields(inputs).flatMap(({ name, reading = {} }) => {
    const habits = habitsOf(reading);
    return habits.length > 0 ? `${quote(name)} (${habits.join(', ')})` : [];
  });
  if (columns.length === 0) return [];
  const message = `An export takes typed values, and doesn't read text as training did for ${columns.join(', ')}. Convert these before scoring.`;
  return [{ code: 'reading-not-exported', message }];
}

function habitsOf({ decimal, unit, dateOrder, nullValues = [], trim }: Reading): string[] {
  return [
    decimal === ',' && 'a decimal comma',
    unit && `the sign ${unit}`,
    dateOrder && dateOrder !== 'ymd' && `dates as ${dateOrder}`,
    nullValues.length > 0 && `null written as ${nullValues.map(quote).join(' or ')}`,
    trim && 'padding removed',
  ].filter((habit) => typeof habit === 'string');
}
