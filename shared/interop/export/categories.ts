// Where Spark would fail on an unseen category or a null, these stages and a little SQL do as scoring does here.

import { arrayOf, DOUBLE, INT, mapOf, STRING, vectorField } from '../../data/formats/spark-ml/write-data.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { denseVector, storeVector } from '../../data/table/stored-vector.ts';
import type { ColumnInfo } from '../../stages/column-info.ts';
import { type FormulaFactor, type FormulaParts, formulaParts } from '../formula-factors.ts';
import type { ScoringStep } from '../scoring-steps.ts';
import type { SparkPipeline } from './spark-pipeline.ts';

export function exportIndexer(pipeline: SparkPipeline, step: ScoringStep<'StringIndexer'>): void {
  const indexes = step.links.map(({ at, inputs: [input], output }) => ({
    input,
    labels: step.state.labelsArray[at],
    output,
  }));
  addIndexer(pipeline, indexes, step);
}

function addIndexer(
  pipeline: SparkPipeline,
  indexes: FormulaParts['indexes'],
  { type, handleInvalid }: ScoringStep,
): void {
  if (indexes.length === 0) return;
  const inputCols = indexes.map(({ input }) => {
    const sql = pipeline.sql.get(input);
    const text = input.type === 'string' ? sql : `CAST(${sql} AS string)`;
    return pipeline.compute(handleInvalid ? text : `coalesce(${text}, '')`, `${input.name}_text`);
  });
  const outputCols = indexes.map(({ output, labels }) => {
    const name = pipeline.output(output, type === 'RFormula' ? pipeline.helper(output.name) : undefined);
    // Spark numbers an unseen category; here it has no number.
    if (!handleInvalid) pipeline.sql.set(output, `nullif(${quoteName(name)}, ${labels.length})`);
    return name;
  });
  pipeline.addFeature(
    'StringIndexerModel',
    { inputCols, outputCols, handleInvalid: handleInvalid ?? 'keep' },
    [['labelsArray', arrayOf(arrayOf(STRING)), indexes.map(({ labels }) => labels)]],
  );
}

interface Encoding {
  input: ColumnInfo;
  categories: number;
  outputCol: string;
}

/** By default a vector has a place for each category, and is all zero for anything else. */
function addEncoder(
  pipeline: SparkPipeline,
  encodings: Encoding[],
  params = { handleInvalid: 'keep', dropLast: true },
): void {
  if (encodings.length === 0) return;
  const inputCols = encodings.map(({ input, categories }) =>
    pipeline.compute(
      `coalesce(CAST(${pipeline.sql.get(input)} AS double), ${categories})`,
      `${input.name}_level`,
    ),
  );
  const outputCols = encodings.map(({ outputCol }) => outputCol);
  pipeline.addFeature('OneHotEncoderModel', { inputCols, outputCols, ...params }, [
    ['categorySizes', arrayOf(INT), encodings.map(({ categories }) => categories)],
  ]);
}

export function exportEncoder(pipeline: SparkPipeline, step: ScoringStep<'OneHotEncoder'>): void {
  const { handleInvalid, params, state, links } = step;
  const dropped = Number(params.dropLast && !handleInvalid);
  const encodings = links.map(({ at, inputs: [input], output }) => ({
    input,
    categories: Math.max(0, state.categorySizes[at] - dropped),
    outputCol: pipeline.output(output),
  }));
  addEncoder(pipeline, encodings, handleInvalid && { handleInvalid, dropLast: params.dropLast });
}

/** A column for an assembler. The cast also hides from Spark that a number stands for a category. */
export function featureColumn(pipeline: SparkPipeline, column: ColumnInfo): string {
  if (column.type === 'vector') return pipeline.column(column);
  const sql = pipeline.sql.get(column);
  if (column.indexed) return pipeline.compute(`coalesce(${sql}, 0)`, column.name);
  if (column.type === 'double' && !column.levels) return pipeline.column(column);
  return pipeline.compute(`CAST(${sql} AS double)`, column.name);
}

export function exportFormula(pipeline: SparkPipeline, step: ScoringStep<'RFormula'>): void {
  const { indexes, terms } = formulaParts(step);
  const handleInvalid = step.handleInvalid ?? 'error';
  addIndexer(pipeline, indexes, step);

  const encodings: Encoding[] = [];
  const columnOf = ({ column, width }: FormulaFactor) => {
    if (width === undefined) return featureColumn(pipeline, column);
    const known = encodings.find(({ input, categories }) => input === column && categories === width);
    if (known) return known.outputCol;
    const outputCol = pipeline.helper(`${column.title}_vector`);
    encodings.push({ input: column, categories: width, outputCol });
    return outputCol;
  };
  const factorColumns = terms.map((factors) => factors.map(columnOf));
  addEncoder(pipeline, encodings);

  const inputCols = factorColumns.map((names, term) => {
    if (names.length === 1) return names[0];
    // An Interaction needs a vector's attributes, which an assembler writes.
    const described = names.map((name, at) => {
      if (terms[term][at].column.type !== 'vector') return name;
      const outputCol = pipeline.helper(name);
      pipeline.addFeature('VectorAssembler', { inputCols: [name], outputCol });
      return outputCol;
    });
    const outputCol = pipeline.helper('interaction');
    pipeline.addFeature('Interaction', { inputCols: described, outputCol });
    return outputCol;
  });
  pipeline.addFeature('VectorAssembler', {
    inputCols,
    outputCol: pipeline.output(step.links[0].output),
    handleInvalid,
  });
}

/**
 * Spark gives an unseen value the number of categories, and here it is 0 by default. So then all the levels are
 * raised by that number, and it is subtracted afterwards.
 */
export function exportVectorIndexer(pipeline: SparkPipeline, step: ScoringStep<'VectorIndexer'>): void {
  const { handleInvalid, state, links } = step;
  const [{ inputs, output }] = links;
  const { numFeatures, categoryMaps } = state;
  const zeros = storeVector(numFeatures, []);
  const counts = categoryMaps.map(({ values }) => (handleInvalid ? 0 : values.length));
  const raised = storeVector(numFeatures, counts, { indices: categoryMaps.map(({ feature }) => feature) });
  const subtract = (mean: typeof zeros, inputCol: string, outputCol: string) =>
    pipeline.addFeature('StandardScalerModel', { inputCol, outputCol, withMean: true, withStd: false }, [
      vectorField('std', zeros),
      vectorField('mean', mean),
    ]);

  // Spark doesn't look up the zeros of a sparse vector.
  const dense = pipeline.helper(`${output.name}_dense`);
  subtract(zeros, pipeline.column(inputs[0]), dense);
  const outputCol = handleInvalid ? pipeline.output(output) : pipeline.helper(`${output.name}_raised`);
  const firstLevels = denseVector(raised);
  const maps = categoryMaps.map(({ feature, values }) => [
    feature,
    values.map((value, level) => [Number(value), firstLevels[feature] + level]),
  ]);
  pipeline.addFeature(
    'VectorIndexerModel',
    { inputCol: dense, outputCol, handleInvalid: handleInvalid ?? 'keep' },
    [
      ['numFeatures', INT, numFeatures],
      ['categoryMaps', mapOf(INT, mapOf(DOUBLE, INT)), maps],
    ],
  );
  if (!handleInvalid) subtract(raised, outputCol, pipeline.output(output));
}
