import { NULL_CODE, type VectorColumn } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import { stringColumn } from '../data/table/values.ts';
import { LEARNERS } from '../learners/registry.ts';
import { describeFeatures } from '../stages/features.ts';
import type { Scores } from '../tasks/prediction.ts';
import { taskOf } from '../tasks/registry.ts';
import type { Outputs } from '../tasks/task.ts';
import { derivedFields } from './derivation.ts';
import type { Model } from './model.ts';

const LARGEST_CONTRIBUTIONS = 10;

/** `intercept`, the contributions and `remainder` add up to `margin`. The task adds what that speaks for. */
export interface Explanation {
  margin: number;
  intercept: number;
  /** The largest first. `feature` is the word, category or range within the column. */
  contributions: { column: string; feature: string; contribution: number }[];
  remainder: number;
}

export interface ExplainedRows {
  /** The given rows with their derived columns. */
  table: Table;
  features: VectorColumn;
  baseMargins?: Float64Array;
  scores: Scores;
}

export type Explainer = (rows: ExplainedRows, row: number) => Explanation;

export function compileExplainer(model: Model, outputs: Outputs): Explainer {
  const { learner, target } = model;
  const { explainer, members } = LEARNERS[learner.type];
  const attribute = explainer(learner.state);
  const width = taskOf(target).scoresPerRow(target);
  const described = describeFeatures(model.stages, derivedFields(model), model.columns.features);
  // A bucket is named by the row's own words that fall in it.
  const isHashed = model.stages.some(({ type }) => type === 'HashingTF');

  return ({ table, features, baseMargins, scores }, row) => {
    const { index, head } = outputs.explained(scores, row);
    const attribution = attribute(features, row, index);
    const terms = attribution.terms.filter(({ contribution }) => contribution !== 0);
    terms.sort(bySize);
    // Members may each have a feature for the same number, which only their names show.
    const named = terms.splice(0, members ? terms.length : LARGEST_CONTRIBUTIONS);
    const names = described.names(
      named.map(({ feature }) => feature),
      isHashed ? oneRow(table, row) : undefined,
    );
    const own = named.map(({ contribution }, i) => ({
      column: names[i].column,
      feature: names[i].label,
      contribution,
    }));
    const largest = members ? sumByName(own).sort(bySize) : own;
    const rest = [...largest.splice(LARGEST_CONTRIBUTIONS), ...terms];
    return {
      ...head,
      margin: scores.rawPrediction[row * width + index],
      intercept: attribution.intercept,
      contributions: [
        ...largest,
        ...(baseMargins?.[row]
          ? [{ column: model.columns.offset, feature: model.columns.offset, contribution: baseMargins[row] }]
          : []),
      ].sort(bySize),
      remainder: rest.reduce((total, { contribution }) => total + contribution, 0),
    };
  };
}

function sumByName(contributions: Explanation['contributions']): Explanation['contributions'] {
  const sums = new Map<string, Explanation['contributions'][number]>();
  for (const term of contributions) {
    const name = JSON.stringify([term.column, term.feature]);
    sums.set(name, { ...term, contribution: term.contribution + (sums.get(name)?.contribution ?? 0) });
  }
  return [...sums.values()];
}

const bySize = (a: { contribution: number }, b: { contribution: number }) =>
  Math.abs(b.contribution) - Math.abs(a.contribution);

/** `take` would share the text of all the rows, and tokenizing it for each of them would take quadratic time. */
function oneRow(table: Table, row: number): Table {
  return new Table(
    1,
    table.columns.map(([name, column]) => {
      if (column.type !== 'string') return [name, takeRows(column, Uint32Array.of(row))];
      const code = column.codes[row];
      return [name, stringColumn([code === NULL_CODE ? null : column.dictionary.get(code)])];
    }),
  );
}
