import { nameKey, type ScalarColumn } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import { numberColumn, stringColumn } from '../data/table/values.ts';
import { quote, type Warning } from '../errors.ts';
import type { Scores } from '../learners/logistic-regression/classifier.ts';
import type { Predictor } from '../model/predictor.ts';

const CLASH_PREFIX = 'scored_';

/** The prediction, the outputs of IndexToString, and each class's probability. None takes an input's name. */
export function nameAddedColumns(
  { model: { columns, classes }, classOutputs }: Predictor,
  inputNames: readonly string[],
): { names: string[]; warnings: Warning[] } {
  const usual = [
    columns.prediction,
    ...Object.keys(classOutputs[0]),
    ...classes.map((value) => `${columns.probability}_${value}`),
  ];
  const taken = new Set(inputNames.map(nameKey));
  const names = usual.map((wanted) => {
    let name = wanted;
    while (taken.has(nameKey(name))) name = CLASH_PREFIX + name;
    taken.add(nameKey(name));
    return name;
  });
  const renamed = names.findIndex((name, i) => name !== usual[i]);
  if (renamed < 0) return { names, warnings: [] };
  const message = `There is already a column ${quote(usual[renamed])}, so the one that was added is named ${quote(names[renamed])}. Every name that was taken got that prefix.`;
  return { names, warnings: [{ code: 'renamed-columns', message }] };
}

export function addedColumns(
  { model: { classes }, classOutputs }: Predictor,
  names: readonly string[],
  { prediction, probability }: Pick<Scores, 'prediction' | 'probability'>,
): Table {
  const predicted = new Uint32Array(prediction);
  const outputs = Object.keys(classOutputs[0]).map((name) => classOutputs.map((output) => output[name]));
  const columns = [
    ...[classes, ...outputs].map((byClass) => takeRows(columnOf(byClass), predicted)),
    ...classes.map((_, index): ScalarColumn => {
      const values = new Float64Array(predicted.length);
      for (let row = 0; row < values.length; row++) values[row] = probability[row * classes.length + index];
      return { type: 'double', values };
    }),
  ];
  return new Table(
    predicted.length,
    columns.map((column, i) => [names[i], column]),
  );
}

/** The same values for one row, with the class in its own type. */
export function addedValues(
  { model: { classes }, classOutputs }: Predictor,
  { prediction, probability }: Pick<Scores, 'prediction' | 'probability'>,
  row: number,
): unknown[] {
  const predicted = prediction[row];
  const probabilities = probability.subarray(row * classes.length, (row + 1) * classes.length);
  return [classes[predicted], ...Object.values(classOutputs[predicted]), ...probabilities];
}

function columnOf(values: readonly unknown[]): ScalarColumn {
  if (!values.every((value) => typeof value === 'number')) return stringColumn(values.map(String));
  return numberColumn(values.every((value) => (value | 0) === value) ? 'int' : 'double', values);
}
