import type { ScalarColumn } from '../../data/table/column.ts';
import { Table } from '../../data/table/table.ts';
import { takeRows } from '../../data/table/take.ts';
import { numberColumn, stringColumn, toRecords } from '../../data/table/values.ts';
import { compileStages } from '../../stages/compile.ts';
import type { FittedStage } from '../../stages/stage.ts';
import type { Columns } from '../prediction.ts';
import type { Outputs } from '../task.ts';
import type { Classes, ClassScores } from './target.ts';

/** The predicted class, what the stages after the learner make of it, and each class's probability. */
export function classOutputs(
  { classes, positive }: Classes,
  columns: Columns,
  afterStages: FittedStage[],
): Outputs<ClassScores> {
  const width = classes.length;
  const predicted = new Table(width, [[columns.prediction, numberColumn('double', [...classes.keys()])]]);
  const { table } = compileStages(afterStages, predicted.fields).apply(predicted);
  const byClass = toRecords(table.keep(table.names.slice(1)));
  const added = Object.keys(byClass[0]);

  function rowOf(values: Float64Array, row: number): number[] {
    const own: number[] = [];
    for (let at = row * width; at < (row + 1) * width; at++) own.push(values[at]);
    return own;
  }

  return {
    head: { classes },
    answer({ prediction, probability, rawPrediction }, row) {
      const answer = {
        prediction: classes[prediction[row]],
        probability: rowOf(probability, row),
        rawPrediction: rowOf(rawPrediction, row),
      };
      return added.length > 0 ? { ...byClass[prediction[row]], ...answer } : answer;
    },
    scoresOf: (answers) => ({
      prediction: Int32Array.from(answers, ({ prediction }) => classes.indexOf(prediction)),
      probability: new Float64Array(answers.flatMap(({ probability }) => probability as number[])),
      rawPrediction: new Float64Array(answers.flatMap(({ rawPrediction }) => rawPrediction as number[])),
    }),
    explained({ prediction }, row) {
      const index = width === 2 ? positive : prediction[row];
      return { index, head: { class: classes[index] } };
    },
    names: [columns.prediction, ...added, ...classes.map((value) => `${columns.probability}_${value}`)],
    columns({ prediction, probability }) {
      const indices = new Uint32Array(prediction);
      const lists = [classes, ...added.map((name) => byClass.map((output) => output[name]))];
      return [
        ...lists.map((list) => takeRows(columnOf(list), indices)),
        ...classes.map((_, index): ScalarColumn => {
          const values = new Float64Array(indices.length);
          for (let row = 0; row < values.length; row++) values[row] = probability[row * width + index];
          return { type: 'double', values };
        }),
      ];
    },
    values: ({ prediction, probability }, row) => [
      classes[prediction[row]],
      ...Object.values(byClass[prediction[row]]),
      ...rowOf(probability, row),
    ],
  };
}

function columnOf(values: readonly unknown[]): ScalarColumn {
  if (!values.every((value) => typeof value === 'number')) return stringColumn(values.map(String));
  return numberColumn(values.every((value) => (value | 0) === value) ? 'int' : 'double', values);
}
