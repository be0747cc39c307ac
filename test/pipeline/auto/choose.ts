import { automaticStages } from '../../../shared/pipeline/auto/automatic-stages.ts';
import { compileStages } from '../../../shared/stages/compile.ts';
import { fitInMemory } from '../../../shared/stages/fit.ts';
import { isCurved } from '../../../shared/tasks/classification/curvature.ts';

/** Unless they are given, the labels alternate. */
export function choose(table, { labels, ...options } = {}) {
  return automaticStages({
    sample: { table, labels: labels ?? Int32Array.from({ length: table.rows }, (_, row) => row % 2) },
    task: { isCurved },
    sampleRate: 1,
    requested: false,
    featuresCol: 'features',
    passed: [],
    ...options,
  });
}

/** The chosen stages, fitted, and a function from a table to the column `output`. */
export function fitted(table, options, output = 'features') {
  const stages = fitInMemory(choose(table, options).stages, table);
  const compiled = compileStages(stages, table.fields, { keep: [output], everyRow: true });
  return { stages, apply: (given) => compiled.apply(given).table.column(output) };
}
