import { derivation } from '../data/prepare/lineage.ts';
import { compileExpression } from '../data/sql/compile.ts';
import { parseExpression } from '../data/sql/parse.ts';
import { nameKey } from '../data/table/column.ts';
import { derivedFields } from '../model/derivation.ts';
import { learnerInputs } from '../model/feature-vector.ts';
import type { Derivation } from '../model/model.ts';
import { columnsToApply } from '../stages/columns.ts';
import type { Dataset } from './dataset.ts';
import type { Design } from './fit-stages.ts';

/** The prepared columns that the stages turn into features and offsets. */
export function featureSources({ stages, pipeline }: Design): string[] {
  const { featuresCol: features, offsetCol: offset } = pipeline.learner.params;
  return columnsToApply(stages, learnerInputs({ features, offset }), { everyRow: true });
}

export function modelInputs(design: Design): Derivation['inputs'] {
  return typedInputs(design, derivation(design.pipeline.prepare, featureSources(design)).inputs);
}

/** The typed inputs and derived columns that lie behind some prepared columns. */
export function modelDerivation(dataset: Dataset, wanted: readonly string[]): Derivation {
  const needed = derivation(dataset.pipeline.prepare, wanted);
  const typed: Derivation = { inputs: typedInputs(dataset, needed.inputs), derive: [] };
  for (const { name, expression } of needed.derive) {
    const { type } = compileExpression(parseExpression(expression), derivedFields(typed));
    typed.derive.push({ name, type, expression });
  }
  return typed;
}

function typedInputs({ inputs }: Dataset, names: readonly string[]): Derivation['inputs'] {
  const keys = new Set(names.map(nameKey));
  return inputs.filter(({ name }) => keys.has(nameKey(name)));
}
