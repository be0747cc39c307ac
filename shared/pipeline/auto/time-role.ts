import { countDistinct, sortedValues } from '../../data/profile/distribution.ts';
import { isNull, isNumberColumn, type NumberColumn, type ScalarColumn } from '../../data/table/column.ts';
import { valueAt } from '../../data/table/values.ts';
import { evaluate } from './evaluate-sample.ts';
import { numberRole } from './number-role.ts';
import { type Context, type Feature, leftOut, type Role } from './role.ts';

const TIME_OF_DAY = /^ *([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)? *([ap]\.?m\.?)? *$/i;
const HALF_OF_DAY = /[ap]/i;
/** With fewer, the year says only when the data was gathered. */
const FEWEST_YEARS = 3;

export const isTimeOfDay = (text: string) => TIME_OF_DAY.test(text);

export function timeRole(column: NumberColumn, context: Context): Role {
  const { sql } = context;
  const parts = { hour: `hour(${sql})`, weekday: `dayname(${sql})`, month: `monthname(${sql})` };
  const features = varyingParts(parts, column, context);
  const years = evaluate(`year(${sql})`, column, context);
  if (isNumberColumn(years) && countDistinct(sortedValues(years)) >= FEWEST_YEARS) {
    features.push({ ...numberRole(years, { ...context, sql: `year(${sql})` }).features[0], suffix: 'year' });
  }
  return roleOf(`a ${column.type}`, features, column, context);
}

export function timeOfDayRole(column: ScalarColumn, values: readonly string[], context: Context): Role {
  const { sql } = context;
  const written = `int(substring_index(${sql}, ':', 1))`;
  const hour = values.some((value) => HALF_OF_DAY.test(value))
    ? `CASE WHEN ${sql} ILIKE '%p%' THEN ${written} % 12 + 12 WHEN ${sql} ILIKE '%a%' THEN ${written} % 12 ELSE ${written} END`
    : written;
  return roleOf('a time of day', varyingParts({ hour }, column, context), column, context);
}

/** They are pooled, so that a month that training never saw is no cause for a warning. */
function varyingParts(parts: Record<string, string>, column: ScalarColumn, context: Context): Feature[] {
  return Object.entries(parts).flatMap(([suffix, sql]): Feature[] => {
    const part = evaluate(sql, column, context);
    const values = new Set(Array.from(context.labels, (_, row) => valueAt(part, row)));
    values.delete(null);
    return values.size > 1 ? [{ as: 'category', pooled: true, suffix, sql }] : [];
  });
}

function roleOf(kind: string, parts: Feature[], column: ScalarColumn, { sql, labels }: Context): Role {
  const reason = `${kind}: its ${parts.map(({ suffix }) => suffix).join(', ') || 'presence'}`;
  if (labels.some((_, row) => isNull(column, row))) {
    const flag: Feature = { as: 'flag', suffix: 'is missing', sql: `${sql} IS NULL` };
    return { reason: `${reason}; a flag where it is missing`, features: [...parts, flag] };
  }
  return parts.length > 0 ? { reason, features: parts } : leftOut(`${kind}, always within the same hour`);
}
