import { nameKey } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { quote, type Warning } from '../errors.ts';
import type { Predictor } from '../model/predictor.ts';
import type { Scores } from '../tasks/prediction.ts';

const CLASH_PREFIX = 'scored_';

/** None takes an input's name. */
export function nameAddedColumns(
  usual: readonly string[],
  inputNames: readonly string[],
): { names: string[]; warnings: Warning[] } {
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

export function addedColumns({ outputs }: Predictor, names: readonly string[], scores: Scores): Table {
  return new Table(
    scores.prediction.length,
    outputs.columns(scores).map((column, i) => [names[i], column]),
  );
}
