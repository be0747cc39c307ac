import type { RowFlow } from '../../engine/flow/context.ts';
import { quote, UserError } from '../../errors.ts';
import type { SourceField } from '../formats/source-field.ts';
import { compileExpression, compileFilter } from '../sql/compile.ts';
import { parseExpression } from '../sql/parse.ts';
import type { ScalarType } from '../table/column.ts';
import { type Field, nameKey, type ScalarColumn } from '../table/column.ts';
import { compactTable, Table } from '../table/table.ts';
import { nullColumn } from '../table/values.ts';
import { nullVectors } from '../table/vectors.ts';
import { drawForRows, rowsDrawnBelow } from './draw.ts';
import { labelledRows } from './labels.ts';
import { columnsIn, derivedNames, neededColumns } from './lineage.ts';
import type { Rows } from './rows.ts';
import { sample } from './sample.ts';
import { Selection } from './selection.ts';
import type { PrepareStep, SplitOptions } from './steps.ts';

/** Names that no file can have. */
const LABEL = '\0label';
const originalName = (name: string) => `\0original ${name}`;

/** All that a shard's prepared rows depend on, besides the shard. */
export interface Preparation {
  steps: PrepareStep[];
  label: string;
  split?: SplitOptions;
  /** The columns to keep, as they are after the steps. */
  keep: string[];
  /** The source columns to keep as a request would give them, even where a derived column takes their name. */
  originals: string[];
}

export interface PreparedRows extends Rows {
  label: ScalarColumn;
}

export interface Prepared {
  train: PreparedRows;
  test: PreparedRows;
  rowFlow: RowFlow[];
}

export interface Origin {
  /** The file's path below the source. */
  file: string;
  role: 'train' | 'test';
}

export function prepare(read: Rows, preparation: Preparation, { file, role }: Origin): Prepared {
  const { label, split, keep, originals } = preparation;
  // Test files are filtered like the rest, but there is no reason to thin them out.
  const steps = preparation.steps.filter((step) => role === 'train' || step.kind !== 'sample');
  const derived = new Set(derivedNames(steps).map(nameKey));
  const kept = [
    ...keep,
    ...originals.map((name) => (derived.has(nameKey(name)) ? originalName(name) : name)),
  ];
  const needed = neededColumns(steps, [...kept, ...columnsIn(label)]);

  let selection = new Selection(read);
  for (const name of originals.filter((name) => derived.has(nameKey(name)))) {
    selection.changeColumns((table) => table.with(originalName(name), table.column(name)));
  }

  const rowFlow: RowFlow[] = [];
  let samples = 0;
  for (const [index, step] of steps.entries()) {
    const rowsIn = selection.count;
    if (step.kind === 'derive') {
      selection.changeColumns((table) =>
        table.with(step.name, evaluate(`derive ${quote(step.name)}`, step.expression, table)),
      );
    } else if (step.kind === 'filter') {
      selection.narrow(
        (table) =>
          within('filter', () => compileFilter(parseExpression(step.expression), table.fields)(table)),
        needed[index + 1],
      );
    } else selection = new Selection(sample(selection.settle(), step, file, samples++));
    rowFlow.push({ step: step.kind, detail: describeStep(step), rowsIn, rowsOut: selection.count });
  }

  const rowsIn = selection.count;
  selection.changeColumns((table) => table.with(LABEL, evaluate('label', label, table)));
  selection.narrow((table) => labelledRows(table.column(LABEL) as ScalarColumn), [...kept, LABEL]);
  rowFlow.push({ step: 'label', detail: label, rowsIn, rowsOut: selection.count });

  const [train, test] = selection.divide(({ numbers }) => {
    const draws = split
      ? drawForRows({ purpose: 'split', seed: split.seed, file }, numbers)
      : new Uint32Array(numbers.length);
    const { below, rest } = rowsDrawnBelow(draws, role === 'test' ? 0 : (split?.train ?? 1));
    return [below, rest];
  });
  return { train: finish(train, kept), test: finish(test, kept), rowFlow };
}

function describeStep(step: PrepareStep): string {
  if (step.kind !== 'sample') return step.kind === 'derive' ? step.name : step.expression;
  return `${step.fraction}${step.withReplacement ? ' with replacement' : ''}, seed ${step.seed}`;
}

/** Prepares no rows, which checks every name and type, and gives the columns that rows would have. */
export function preparedFields(
  fields: readonly SourceField[],
  preparation: Preparation,
): { fields: Field[]; labelType: ScalarType } {
  const table = new Table(
    0,
    fields.map((field) => [
      field.name,
      field.type === 'vector' ? nullVectors(field.size, 0) : nullColumn(field.type, 0),
    ]),
  );
  const { train } = prepare({ table, numbers: new Float64Array() }, preparation, { file: '', role: 'train' });
  return { fields: train.table.keep(preparation.keep).fields, labelType: train.label.type };
}

/** The source's own columns among prepared rows. */
export function originalColumns(table: Table, names: readonly string[]): Table {
  const columns = names.map(
    (name) => [name, table.column(table.has(originalName(name)) ? originalName(name) : name)] as const,
  );
  return new Table(table.rows, columns);
}

function finish({ table, numbers }: Rows, kept: readonly string[]): PreparedRows {
  const compact = compactTable(table);
  return { table: compact.keep(kept), numbers, label: compact.column(LABEL) as ScalarColumn };
}

function evaluate(step: string, expression: string, table: Table): ScalarColumn {
  return within(step, () => compileExpression(parseExpression(expression), table.fields).evaluate(table));
}

function within<Result>(step: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof UserError
      ? new UserError(error.code, `In ${step}: ${error.message}`, error.location)
      : error;
  }
}
