// Friedman's partial dependence: the mean response of some training rows when all are given one value of a column.
// The rows go through the stages again, so that every feature which is made from the column follows it.

import { distinctValues, hasNumber, isFreeText } from '../data/profile/distribution.ts';
import { scatteredRows } from '../data/profile/sample.ts';
import { type Column, isNumberColumn, type NumberColumn, type StringColumn } from '../data/table/column.ts';
import { compactTable, type Table } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import { UserError } from '../errors.ts';
import type { ColumnImportance } from '../learners/learner.ts';
import { compileScorer } from '../learners/registry.ts';
import { baseMarginsOf, featuresOf, learnerInputs } from '../model/feature-vector.ts';
import type { Model } from '../model/model.ts';
import type { Dependence } from '../report/report-data.ts';
import { compileStages } from '../stages/compile.ts';
import { describeFeatures } from '../stages/features.ts';
import type { TaskTraining } from '../tasks/task-training.ts';
import type { Design } from './fit-stages.ts';

const MOST = { columns: 3, rows: 100, numbers: 20, categories: 8 };

export function partialDependence(
  strongest: readonly ColumnImportance[],
  sample: Table,
  { design, model, task }: { design: Design; model: Model; task: TaskTraining },
): Dependence[] {
  const { stages, fields } = design;
  const { columns, learner } = model;
  const compiled = compileStages(stages, fields, { keep: learnerInputs(columns), everyRow: true });
  const score = compileScorer(learner);
  // Without the rows that a stage leaves out of training.
  const { kept } = compileStages(stages, fields, { keep: learnerInputs(columns) }).apply(sample);
  const usable = kept ? sample.take(kept) : sample;
  const rows = compactTable(usable.take(scatteredRows(usable.rows, MOST.rows)));
  const indexed = indexedColumns(design);

  function meanResponse(table: Table): number[] {
    const applied = compiled.apply(table).table;
    const scores = score(featuresOf(applied, columns.features), baseMarginsOf(applied, columns.offset));
    return columnMeans(task.response(scores), table.rows);
  }

  const curves: Dependence[] = [];
  for (const { column: name } of strongest) {
    if (curves.length === MOST.columns) break;
    // A product of two columns, for one, is no column of the sample.
    const column = usable.has(name) ? usable.column(name) : undefined;
    const grid = column && gridOf(column);
    if (!grid || grid.length < 2) continue;
    const values = takeRows(column as NumberColumn | StringColumn, grid);
    const given = (point: number) =>
      rows.with(name, takeRows(values, new Uint32Array(rows.rows).fill(point)));
    try {
      const means = Array.from(grid, (_, point) => meanResponse(given(point)));
      const isCategory = values.type === 'string' || values.type === 'boolean' || indexed.has(name);
      if (means.flat().every(Number.isFinite))
        curves.push({
          column: name,
          values,
          means,
          asCategories: isCategory && grid.length <= MOST.categories,
        });
    } catch (error) {
      // The stages may refuse a mix of values that no real row has.
      if (!(error instanceof UserError)) throw error;
    }
  }
  return curves;
}

/** Those that the learner gets as the index of a category or a bin. */
function indexedColumns({ stages, fields, pipeline, arities }: Design): Set<string> {
  const described = describeFeatures(stages, fields, pipeline.learner.params.featuresCol);
  return new Set(described.names(Object.keys(arities).map(Number)).map(({ column }) => column));
}

/** Rows that hold the values to try. */
function gridOf(column: Column): Uint32Array | undefined {
  if (isNumberColumn(column)) return quantileRows(column);
  return column.type === 'string' && !isFreeText(column) ? frequentRows(column) : undefined;
}

function quantileRows(column: NumberColumn): Uint32Array {
  const { values } = column;
  const sorted = Uint32Array.from(values.keys())
    .filter((row) => hasNumber(column, row))
    .sort((a, b) => values[a] - values[b]);
  const distinct = (rows: Uint32Array) => rows.filter((row, at) => values[row] !== values[rows[at - 1]]);
  const all = distinct(sorted);
  if (all.length <= MOST.numbers) return all;
  const middleOf = (part: number) => sorted[Math.floor(((part + 0.5) * sorted.length) / MOST.numbers)];
  return distinct(Uint32Array.from({ length: MOST.numbers }, (_, part) => middleOf(part)));
}

function frequentRows(column: StringColumn): Uint32Array {
  const { ids, counts } = distinctValues(column);
  const frequent = [...counts.keys()].sort((a, b) => counts[b].count - counts[a].count);
  return Uint32Array.from(frequent.slice(0, MOST.categories), (id) => ids.indexOf(id));
}

function columnMeans(values: Float64Array, rows: number): number[] {
  const means = new Array<number>(values.length / rows).fill(0);
  for (let at = 0; at < values.length; at++) means[at % means.length] += values[at] / rows;
  return means;
}
