import { NULL_CODE, type VectorColumn } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import { stringColumn } from '../data/table/values.ts';
import type { Scores } from '../learners/logistic-regression/classifier.ts';
import { describeFeatures } from '../stages/features.ts';
import type { ClassValue } from '../tasks/classification/classes.ts';
import { derivedFields } from './derivation.ts';
import type { Model } from './model.ts';

const LARGEST_CONTRIBUTIONS = 10;

/** `intercept`, the contributions and `remainder` add up to `margin`. */
export interface Explanation {
  /** The class that the margin speaks for: the positive one or, among more than two, the predicted one. */
  class: ClassValue;
  margin: number;
  intercept: number;
  /** The largest first. `feature` is the word, category or range within the column. */
  contributions: { column: string; feature: string; contribution: number }[];
  remainder: number;
}

/** `table` holds the rows with their derived columns. */
export type Explainer = (table: Table, features: VectorColumn, scores: Scores, row: number) => Explanation;

export function compileExplainer(model: Model): Explainer {
  const { family, features: used, coefficients, intercepts, numClasses } = model.classifier;
  const slots = new Map(used.map((feature, slot) => [feature, slot]));
  const described = describeFeatures(model.stages, derivedFields(model), model.columns.features);
  // A bucket is named by the row's own words that fall in it.
  const isHashed = model.stages.some(({ type }) => type === 'HashingTF');

  return (table, { offsets, indices, values }, scores, row) => {
    const explained = numClasses === 2 ? model.positive : scores.prediction[row];
    const [margin, sign] = family === 'binomial' ? [0, explained === 1 ? 1 : -1] : [explained, 1];
    const terms: { feature: number; contribution: number }[] = [];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const slot = slots.get(indices[at]);
      const contribution = slot === undefined ? 0 : sign * coefficients[margin][slot] * values[at];
      if (contribution !== 0) terms.push({ feature: indices[at], contribution });
    }
    terms.sort((a, b) => Math.abs(b.contribution) - Math.abs(a.contribution));
    const largest = terms.splice(0, LARGEST_CONTRIBUTIONS);
    const names = described.names(
      largest.map(({ feature }) => feature),
      isHashed ? oneRow(table, row) : undefined,
    );
    return {
      class: model.classes[explained],
      margin: scores.rawPrediction[row * numClasses + explained],
      intercept: sign * intercepts[margin],
      contributions: largest.map(({ contribution }, i) => ({
        column: names[i].column,
        feature: names[i].label,
        contribution,
      })),
      remainder: terms.reduce((total, { contribution }) => total + contribution, 0),
    };
  };
}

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
