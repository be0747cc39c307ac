// Products of features, where the task finds that their effects don't add up.

import { distinctValues, quantile } from '../../data/profile/distribution.ts';
import type { LabelledSample } from '../../data/profile/sample.ts';
import { castColumn } from '../../data/sql/cast.ts';
import { quoteName, quoteString } from '../../data/sql/quote.ts';
import type { Column, StringColumn } from '../../data/table/column.ts';
import { isNumberColumn } from '../../data/table/column.ts';
import { compileStages } from '../../stages/compile.ts';
import { fitInMemory } from '../../stages/fit.ts';
import type { StageSpec } from '../../stages/stage.ts';
import { binsOf } from '../../tasks/binned-column.ts';
import type { AdditiveTerm, TaskTraining } from '../../tasks/task-training.ts';
import type { NamedFeature, Product } from './build-stages.ts';
import { powerOfTenBelow, roundTo } from './literals.ts';

/** A level becomes part of a column's name, which Spark reads dots and back quotes in. */
const UNSAFE_IN_NAME = /[\p{C}`.]/gu;
const LEVEL_CHARACTERS = 40;
/** Sums of squared products stay finite within this size. */
const LARGEST_FACTOR = 1e50;

interface Term extends AdditiveTerm {
  name: string;
  isText?: boolean;
  /** A category's value in each group. The last group, which has none, is of nulls. */
  levels?: string[];
}

/** `selecting` are the stages that give the features' columns. */
export function chooseProducts(
  features: readonly NamedFeature[],
  selecting: readonly StageSpec[],
  { table, labels }: LabelledSample,
  findInteractions: NonNullable<TaskTraining['findInteractions']>,
): Product[] {
  const used = features.filter(({ as }) => as === 'number' || as === 'category');
  if (used.length < 2) return [];
  const keep = used.map(({ name }) => name);
  const selected = compileStages(fitInMemory(selecting, table), table.fields, { keep }).apply(table).table;
  const terms = used.flatMap((feature) => termOf(feature, selected.column(feature.name)) ?? []);
  return findInteractions(terms, labels).flatMap(({ number, other, levels }) =>
    productsOf(terms[number], terms[other], levels),
  );
}

function termOf(feature: NamedFeature, column: Column): Term | undefined {
  const { name } = feature;
  if (feature.as === 'number' && isNumberColumn(column)) {
    const { values } = column;
    if (values.some((value) => Math.abs(value) > LARGEST_FACTOR)) return undefined;
    const edges = feature.bins === 'values' ? [...new Set(values.toSorted())].slice(1) : feature.bins;
    return { name, values, groups: edges && { ids: binsOf({ values, edges }), size: edges.length + 1 } };
  }
  if (column.type === 'tokens' || column.type === 'vector') return undefined;
  const { ids, counts } = distinctValues(castColumn(column, 'string') as StringColumn);
  return {
    name,
    isText: column.type === 'string',
    levels: counts.map(({ value }) => value),
    groups: { ids: ids.map((id) => (id < 0 ? counts.length : id)), size: counts.length + 1 },
  };
}

function productsOf(number: Term, other: Term, levels: readonly number[] | undefined): Product[] {
  if (!levels)
    return [{ name: `${number.name} × ${other.name}`, sql: `${centred(number)} * ${centred(other)}` }];
  const category = other.isText ? quoteName(other.name) : `string(${quoteName(other.name)})`;
  return levels.flatMap((id) => {
    const level = other.levels?.[id];
    if (!level) return [];
    const shown = Array.from(level.replace(UNSAFE_IN_NAME, ' ')).slice(0, LEVEL_CHARACTERS).join('');
    return {
      name: `${number.name} × ${other.name} = ${shown}`,
      sql: `if(${category} = ${quoteString(level)}, ${centred(number)}, 0)`,
    };
  });
}

/** Less about its median, so that a product is not a near copy of its factors. As a double, since ints overflow. */
function centred({ name, values = new Float64Array() }: Term): string {
  const sorted = values.toSorted();
  const step = powerOfTenBelow(quantile(sorted, 1) - quantile(sorted, 0) || 1) / 100;
  const median = roundTo(quantile(sorted, 0.5), step);
  return `(${quoteName(name)} ${median < 0 ? '+' : '-'} ${Math.abs(median)}D)`;
}
