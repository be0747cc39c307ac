import { columnsIn, without } from '../data/prepare/lineage.ts';
import type { TypedText } from '../data/source/typed-text.ts';
import { chartColumns } from '../pipeline/spec/chart-spec.ts';
import type { Pipeline } from '../pipeline/spec/parse-pipeline.ts';
import { stageColumns } from '../stages/columns.ts';
import type { StageType } from '../stages/stage.ts';

/** These refuse text, so typing it takes nothing from a pipeline. */
const NUMBER_STAGES: StageType[] = ['VectorAssembler', 'Imputer', 'Bucketizer', 'QuantileDiscretizer'];

/** The columns whose Parquet text may be typed by its values: not those that SQL or a stage may take as text. */
export function textToType({ prepare, label, stages, features, charts }: Pipeline): TypedText {
  const expressions = [label, ...prepare.flatMap((step) => (step.kind === 'sample' ? [] : step.expression))];
  const asText = [...expressions.flatMap(columnsIn), ...charts.flatMap(chartColumns)];
  if (stages.length === 0)
    return features ? { columns: without(features, asText) } : { columns: 'all', except: asText };

  const asNumbers: string[] = [];
  for (const stage of stages) {
    const { reads } = stageColumns(stage);
    if (reads === 'all') return { columns: [] };
    (NUMBER_STAGES.includes(stage.type) ? asNumbers : asText).push(...reads);
  }
  return { columns: without(asNumbers, asText) };
}
