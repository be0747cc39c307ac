import { derivedFields } from '../model/derivation.ts';
import type { Derivation } from '../model/model.ts';
import { derivation } from '../prepare/lineage.ts';
import { compileExpression } from '../sql/compile.ts';
import { parseExpression } from '../sql/parse.ts';
import { columnsToApply } from '../stages/columns.ts';
import { nameKey } from '../table/column.ts';
import type { Dataset } from './dataset.ts';
import type { Design } from './fit-stages.ts';

/** The prepared columns that the stages turn into features. */
export function featureSources({ stages, pipeline }: Design): string[] {
  return columnsToApply(stages, [pipeline.classifier.featuresCol], { everyRow: true });
}

export function modelInputs(design: Design): Derivation['inputs'] {
  return modelDerivation(design, featureSources(design)).inputs;
}

/** The typed inputs and derived columns that lie behind some prepared columns. */
export function modelDerivation({ pipeline, inputs }: Dataset, wanted: readonly string[]): Derivation {
  const needed = derivation(pipeline.prepare, wanted);
  const keys = new Set(needed.inputs.map(nameKey));
  const typed: Derivation = { inputs: inputs.filter(({ name }) => keys.has(nameKey(name))), derive: [] };
  for (const { name, expression } of needed.derive) {
    const { type } = compileExpression(parseExpression(expression), derivedFields(typed));
    typed.derive.push({ name, type, expression });
  }
  return typed;
}
