// An RFormulaModel holds its resolved terms, and a pipeline of private stages that hold the levels.
import * as z from 'zod';
import { readData } from '../../data/formats/spark-ml/read-data.ts';
import { checkShape } from '../../data/formats/spark-ml/read-folder.ts';
import type { SavedStage } from '../../data/formats/spark-ml/saved-stage.ts';
import { columnPairs } from '../../stages/params.ts';
import type { FittedStage } from '../../stages/stage.ts';
import { fitted, importIndexer, withParams } from './feature-stages.ts';

const columns = z.array(z.string()).min(1);

/** The formula, then the indexer of its label if it has one. */
export async function importFormula(saved: SavedStage): Promise<FittedStage[]> {
  const { label, terms } = await readData(saved, z.object({ label: z.string(), terms: z.array(columns) }));
  const inner = await saved.nested('pipelineModel');
  // A formula without an intercept keeps a level more, but only since Spark 2.3. The encoders tell.
  const hasIntercept = inner.every(({ params }) => params.dropLast !== false);
  // Before Spark 2.3 the model didn't keep the formula's text.
  const formula = saved.params.formula ?? formulaText(label, terms);
  const stage = fitted('RFormula', withParams(saved, { formula }), { terms, hasIntercept, levels: [] });

  const labelIndexers: FittedStage[] = [];
  for (const nested of inner.filter(({ name }) => name === 'StringIndexerModel')) {
    const indexer = await importIndexer(nested);
    for (const [at, { input, output }] of columnPairs(indexer.params).entries()) {
      if (output === stage.params.labelCol) labelIndexers.push(indexer);
      else stage.state.levels.push({ column: input, labels: indexer.state.labelsArray[at] });
    }
  }
  return [stage, ...labelIndexers];
}

/** Spark's RFormula builds its `a:b` from this stage, so here it is a formula with that one term. */
export async function importInteraction(saved: SavedStage): Promise<FittedStage> {
  const shape = z.object({ inputCols: columns.min(2), outputCol: z.string() });
  const { inputCols, outputCol } = checkShape(shape, saved.params, saved.path);
  const params = { formula: formulaText('', [inputCols]), featuresCol: outputCol };
  return fitted('RFormula', { ...saved, params }, { terms: [inputCols], hasIntercept: true, levels: [] });
}

function formulaText(label: string, terms: string[][]): string {
  const quoted = (name: string) => `\`${name.replaceAll('`', '``')}\``;
  return `${label && quoted(label)} ~ ${terms.map((term) => term.map(quoted).join(':')).join(' + ')}`;
}
