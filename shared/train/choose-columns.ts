// Which of a source's columns a pipeline uses, and for what, by names alone.

import {
  columnsIn,
  derivedNames,
  distinctNames,
  includesName,
  neededColumns,
  without,
} from '../data/prepare/lineage.ts';
import type { SourcePlan } from '../data/source/plan.ts';
import { findField, nameKey } from '../data/table/column.ts';
import { quote, UserError } from '../errors.ts';
import type { Pipeline } from '../pipeline/spec/parse-pipeline.ts';
import { unknownColumn } from '../suggest.ts';
import { listNames } from '../words.ts';
import { featureColumns, namedFeatures, sideColumns, weightColumns } from './job.ts';
import { type PassedOver, passedOver } from './passed-over.ts';

export interface ColumnChoice {
  /** The prepared columns that the stages may read. */
  candidates: string[];
  /** The columns that automatic stages and a formula's dot pass over. */
  passedOver: PassedOver[];
}

export const namesOf = (columns: readonly { name: string }[]) => columns.map(({ name }) => name);

export function chooseColumns(pipeline: Pipeline, plan: SourcePlan): ColumnChoice {
  const { prepare: steps, stages } = pipeline;
  const passed = passedOver(pipeline, plan);
  const named = featureColumns(pipeline);
  if (named === 'all') {
    const all = [...plan.fields.map(({ name }) => name), ...derivedNames(steps)];
    const others = without(all, namesOf(passed));
    return { passedOver: passed, candidates: distinctNames([...others, ...namedFeatures(pipeline)]) };
  }
  if (stages.length > 0) return { passedOver: passed, candidates: named };
  const unwanted = passed.filter(
    ({ cause }) => cause === 'ignored' || cause === 'weights' || cause === 'offsets',
  );
  return { passedOver: unwanted, candidates: without(named, namesOf(unwanted)) };
}

/** Refuses a pipeline that names a column which the files lack, or which can't be read. */
export function checkColumns(pipeline: Pipeline, { available, fields, notes }: SourcePlan): void {
  const { prepare: steps, label, ignore } = pipeline;
  const named = [...namedFeatures(pipeline), ...columnsIn(label)];
  const [needed] = neededColumns(steps, [...named, ...sideColumns(pipeline)]);
  const known = [...available.train, ...derivedNames(steps)];

  const [unknown] = without(needed, available.train);
  if (unknown !== undefined) {
    if (includesName(notes.structs, unknown)) throw wholeStruct(unknown, notes.nested);
    if (!includesName(known, unknown)) throw unknownColumn(unknown, known);
    const message = `${quote(unknown)} is used before it is derived. Move its derive step up.`;
    throw new UserError('unknown-column', message, { column: unknown });
  }
  const [unknownToIgnore] = without(ignore, [...known, ...notes.structs]);
  if (unknownToIgnore !== undefined) throw unknownColumn(unknownToIgnore, known, 'to ignore');

  // Test rows are not weighted.
  const [tested] = neededColumns(steps, [
    ...named,
    ...without(sideColumns(pipeline), weightColumns(pipeline)),
  ]);
  const [untested] = available.test.length > 0 ? without(tested, available.test) : [];
  if (untested !== undefined) throw unknownColumn(untested, available.test, 'in the test files');

  const read = fields.map(({ name }) => name);
  const [unread] = without(needed, read);
  if (unread !== undefined) {
    const reason = findField(notes.leftOut, unread)?.reason ?? "can't be read. Leave it out";
    const message = `The column ${quote(unread)} ${reason}.`;
    throw new UserError('unreadable-column', message, { column: unread });
  }
}

function wholeStruct(name: string, nested: readonly string[]): UserError {
  const own = nested.filter((field) => nameKey(field).startsWith(`${nameKey(name)}.`));
  const message = `${quote(name)} is a struct. Name its fields instead: ${listNames(own)}.`;
  return new UserError('unreadable-column', message, { column: name });
}
