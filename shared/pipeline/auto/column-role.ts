import { finiteValues } from '../../data/profile/distribution.ts';
import {
  NULL_CODE,
  type NumberColumn,
  type ScalarColumn,
  type StringColumn,
} from '../../data/table/column.ts';
import { categoryRole, identifierRole, isIdentifier } from './category-role.ts';
import { isNamedAsCode, isRowNumber } from './identifiers.ts';
import { numberRole } from './number-role.ts';
import { type Context, leftOut, type Role } from './role.ts';
import { stringRole } from './string-role.ts';
import { timeRole } from './time-role.ts';

export function columnRole(column: ScalarColumn, context: Context): Role {
  const { present, varies } = column.type === 'string' ? surveyStrings(column) : surveyNumbers(column);
  const rows = context.labels.length;
  if (!varies && (present === 0 || present === rows)) {
    const why = present === 0 ? 'it has no values' : 'it has one value';
    if (context.sampleRate === 1) return leftOut(why);
    // The rows outside the sample may differ.
    return context.requested ? unexploredRole(context) : leftOut(`${why} in the ${rows} sampled rows`);
  }
  if (column.type === 'string') return stringRole(column, context);
  if (column.type === 'date' || column.type === 'timestamp') return timeRole(column, context);

  const values = finiteValues(column);
  if (column.type === 'boolean' || !varies) return categoryRole(countsOf(values), context);
  if (values.every(Number.isInteger)) {
    if (isNamedAsCode(context.name)) {
      const counts = countsOf(values);
      if (!isIdentifier(counts, context.sampleRate)) return categoryRole(counts, context);
      if (!context.requested) return identifierRole();
    }
    if (!context.requested && isRowNumber(values, values.toSorted(), context.sampleRate)) {
      return leftOut('an id, as it numbers the rows');
    }
  }
  return numberRole(column, context);
}

function unexploredRole({ sql }: Context): Role {
  return {
    reason: 'a category, though it is the same in all the sampled rows',
    features: [{ as: 'category', pooled: true, sql }],
  };
}

function surveyNumbers(column: NumberColumn) {
  const values = finiteValues(column);
  return { present: values.length, varies: values.some((value) => value !== values[0]) };
}

function surveyStrings({ codes, dictionary }: StringColumn) {
  const present = codes.filter((code) => code !== NULL_CODE);
  const first = present.length > 0 ? dictionary.get(present[0]) : undefined;
  const varies = present.some((code) => code !== present[0] && dictionary.get(code) !== first);
  return { present: present.length, varies };
}

function countsOf(values: Float64Array): number[] {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts.values()];
}
