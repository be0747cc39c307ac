// Each stage as the stages of Spark's that give the same values. Params that only steer fitting are left out.

import {
  arrayOf,
  type DataRow,
  DOUBLE,
  LONG,
  STRING,
  vectorField,
} from '../../data/formats/spark-ml/write-data.ts';
import type { SparkStage } from '../../data/formats/spark-ml/write-folder.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { type DataType, findField } from '../../data/table/column.ts';
import { denseVector, storeVector } from '../../data/table/stored-vector.ts';
import type { StageType } from '../../stages/stage.ts';
import { ENGLISH_STOP_WORDS } from '../../stages/text/english-stop-words.ts';
import { type ScoringStep, splitsOf, surrogateOf, vectorImputerRefusal } from '../scoring-steps.ts';
import {
  exportEncoder,
  exportFormula,
  exportIndexer,
  exportVectorIndexer,
  featureColumn,
} from './categories.ts';
import { featureStage, type SparkPipeline } from './spark-pipeline.ts';
import { forSpark3, selectedExpressions, substituteColumns } from './sql-text.ts';

/** The last version with the old hash. */
const SPARK_2 = '2.4.8';

/** The stages that take more than one of Spark's, or none. */
type Composite = 'StringIndexer' | 'OneHotEncoder' | 'VectorIndexer' | 'RFormula' | 'SQLTransformer';

export function exportStep(pipeline: SparkPipeline, step: ScoringStep): void {
  if (step.type === 'StringIndexer') exportIndexer(pipeline, step);
  else if (step.type === 'OneHotEncoder') exportEncoder(pipeline, step);
  else if (step.type === 'VectorIndexer') exportVectorIndexer(pipeline, step);
  else if (step.type === 'RFormula') exportFormula(pipeline, step);
  else if (step.type === 'SQLTransformer') exportSql(pipeline, step);
  else pipeline.add(sparkStage(pipeline, step));
}

function sparkStage(pipeline: SparkPipeline, step: ScoringStep<Exclude<StageType, Composite>>): SparkStage {
  const { links, handleInvalid } = step;
  const [input] = links[0].inputs;
  const columns = (inputCol = pipeline.column(input)) => ({
    inputCol,
    outputCol: pipeline.output(links[0].output),
  });
  const textColumns = () =>
    columns(pipeline.compute(`coalesce(${pipeline.sql.get(input)}, '')`, `${input.name}_text`));
  const columnLists = () => ({
    inputCols: links.map(({ inputs }) => pipeline.column(inputs[0])),
    outputCols: links.map(({ output }) => pipeline.output(output)),
  });

  switch (step.type) {
    case 'Tokenizer':
    case 'RegexTokenizer':
      return featureStage(step.type, { ...step.params, ...textColumns() });
    case 'NGram':
    case 'Normalizer':
      return featureStage(step.type, { ...step.params, ...columns() });
    case 'StopWordsRemover': {
      const { stopWords = ENGLISH_STOP_WORDS, caseSensitive, locale } = step.params;
      return featureStage(step.type, {
        ...columnLists(),
        stopWords,
        caseSensitive,
        locale: /^[a-z]+/.exec(locale)?.[0],
      });
    }
    case 'HashingTF': {
      const { spark2Hash, ...params } = step.params;
      return {
        ...featureStage(step.type, { ...params, ...columns() }),
        ...(spark2Hash && { sparkVersion: SPARK_2 }),
      };
    }
    case 'CountVectorizer': {
      const { minTF, binary } = step.params;
      const data: DataRow = [['vocabulary', arrayOf(STRING), step.state.vocabulary]];
      return featureStage('CountVectorizerModel', { ...columns(), minTF, binary }, data);
    }
    case 'IDF': {
      const { idf, docFreq = storeVector(idf.size, []), numDocs = 0 } = step.state;
      return featureStage('IDFModel', columns(), [
        vectorField('idf', idf),
        ['docFreq', arrayOf(LONG), denseVector(docFreq)],
        ['numDocs', LONG, numDocs],
      ]);
    }
    case 'StandardScaler':
      return featureStage('StandardScalerModel', { ...step.params, ...columns() }, [
        vectorField('std', step.state.std),
        vectorField('mean', step.state.mean),
      ]);
    case 'MinMaxScaler':
      return featureStage('MinMaxScalerModel', { ...step.params, ...columns() }, [
        vectorField('originalMin', step.state.originalMin),
        vectorField('originalMax', step.state.originalMax),
      ]);
    case 'Imputer':
      return imputerStage(pipeline, step);
    case 'Bucketizer':
    case 'QuantileDiscretizer':
      return featureStage('Bucketizer', {
        ...columnLists(),
        splitsArray: links.map(({ at }) => splitsOf(step, at)),
        handleInvalid,
      });
    case 'IndexToString':
      return featureStage(step.type, {
        ...columns(),
        labels: step.params.labels?.length ? step.params.labels : input.levels?.values,
      });
    case 'VectorAssembler': {
      const inputCols = links[0].inputs.map((column) => featureColumn(pipeline, column));
      return featureStage(step.type, {
        inputCols,
        outputCol: pipeline.output(links[0].output),
        handleInvalid,
      });
    }
    case 'VectorImputer':
      throw vectorImputerRefusal();
  }
}

function imputerStage(pipeline: SparkPipeline, step: ScoringStep<'Imputer'>): SparkStage {
  const inputCols = step.links.map(({ inputs }) => pipeline.column(inputs[0]));
  const outputCols = step.links.map(({ output }) => pipeline.output(output, pipeline.helper(output.name)));
  const surrogates = new Map(step.links.map((link, at) => [inputCols[at], surrogateOf(step, link)]));
  const { strategy, missingValue } = step.params;
  const data: DataRow = [...surrogates].map(([name, surrogate]) => [name, DOUBLE, surrogate]);
  return featureStage('ImputerModel', { inputCols, outputCols, strategy, missingValue }, data);
}

function exportSql(pipeline: SparkPipeline, { params, links }: ScoringStep<'SQLTransformer'>): void {
  const expressions = selectedExpressions(params.statement);
  for (const { at, inputs, output } of links) {
    const sqlOf = (name: string) => pipeline.sql.get(findField(inputs, name) ?? output);
    pipeline.sql.set(output, deriveColumn(pipeline, { ...output, expression: expressions[at] }, sqlOf));
  }
}

/** Gives the SQL that reads the column. */
export function deriveColumn(
  pipeline: SparkPipeline,
  { name, type, expression }: { name: string; type: DataType; expression: string },
  sqlOf: (name: string) => string,
): string {
  const sql = substituteColumns(forSpark3(expression), sqlOf);
  // A decimal stays one in Spark, and is a double here.
  return quoteName(pipeline.compute(type === 'double' ? `CAST(${sql} AS double)` : sql, name));
}
