// Spark saves no input types. What the stages do with a column is the evidence for its type.
import { castColumn } from '../../data/sql/cast.ts';
import { parseSelect } from '../../data/sql/select.ts';
import { nameKey, type VectorField } from '../../data/table/column.ts';
import { numberColumn, type Scalar, valueAt } from '../../data/table/values.ts';
import { columnPairs } from '../../stages/params.ts';
import type { FittedStage } from '../../stages/stage.ts';
import { type Use, usesInExpression } from './uses-in-sql.ts';

const WHOLE_NUMBER = /^(0|-?[1-9]\d*)$/;
const EXAMPLE_WORDS = 5;

/** By name key. Works back from the features, so that a use reaches the input behind it. */
export function usesOfInputs(
  stages: readonly FittedStage[],
  features: VectorField,
  offset?: string,
): Map<string, Use[]> {
  const uses = new Map<string, Use[]>([[nameKey(features.name), [{ as: 'vector', size: features.size }]]]);
  if (offset !== undefined) uses.set(nameKey(offset), [{ as: 'number' }]);
  for (const stage of stages.toReversed()) {
    const found = linksOf(stage).flatMap(({ output, reads }) => {
      const wanted = uses.get(nameKey(output));
      return wanted ? [{ output, read: reads(wanted) }] : [];
    });
    for (const { output } of found) uses.delete(nameKey(output));
    for (const [name, more] of found.flatMap(({ read }) => read)) {
      uses.set(nameKey(name), [...new Set([...(uses.get(nameKey(name)) ?? []), ...more])]);
    }
  }
  return uses;
}

interface UseLink {
  output: string;
  /** Given the uses of the output. */
  reads(wanted: Use[]): [name: string, uses: Use[]][];
}

function linksOf(stage: FittedStage): UseLink[] {
  const { type, params, state } = stage;
  const number: Use[] = [{ as: 'number' }];
  if (type === 'SQLTransformer') {
    return parseSelect(params.statement).items.flatMap((item) =>
      item.kind === 'star'
        ? []
        : { output: item.name, reads: (wanted) => usesInExpression(item.expression, wanted) },
    );
  }
  if (type === 'VectorAssembler') {
    const into = params.outputCol;
    const usesOf = (wanted: Use[]): Use[] => [...number, { as: 'assembled', into, size: sizeOf(wanted) }];
    return [{ output: into, reads: (wanted) => params.inputCols.map((name) => [name, usesOf(wanted)]) }];
  }
  if (type === 'RFormula') {
    const levels = new Map(state.levels.map(({ column, labels }) => [column, labels]));
    const usesOf = (name: string): Use[] => {
      const labels = levels.get(name);
      return labels ? [{ as: 'string', example: labels[0], printed: useOfLabels(labels) }] : number;
    };
    return [
      { output: params.featuresCol, reads: () => state.terms.flat().map((name) => [name, usesOf(name)]) },
    ];
  }
  return columnPairs(params).map(({ input, output }, at) => ({
    output,
    reads: (wanted) => [[input, usesOfColumn(stage, at, wanted)]],
  }));
}

function usesOfColumn({ type, params, state }: FittedStage, at: number, wanted: Use[]): Use[] {
  switch (type) {
    case 'StringIndexer':
      return [useOfLabels(state.labelsArray[at])];
    case 'Tokenizer':
    case 'RegexTokenizer': {
      const example = wanted.find(({ as }) => as === 'made')?.example ?? 'some text';
      return [{ as: 'string', example, printed: { as: 'text', example } }];
    }
    case 'CountVectorizer':
      return [{ as: 'made', example: state.vocabulary.slice(0, EXAMPLE_WORDS).join(' ') }];
    case 'NGram':
    case 'StopWordsRemover':
      return wanted.length > 0 ? wanted : [{ as: 'made' }];
    case 'Imputer': {
      const surrogate = Number(state.surrogates[at]);
      const example = Number.isFinite(surrogate) ? Math.round(surrogate) : undefined;
      return [{ as: Number.isInteger(surrogate) ? 'number' : 'imputed', example }, ...wanted];
    }
    case 'Bucketizer': {
      const splits = params.splits ?? params.splitsArray?.[at] ?? [];
      return [{ as: 'number', example: splits.map(Number).find(Number.isFinite) }];
    }
    case 'IndexToString':
    case 'OneHotEncoder':
      return [{ as: 'number', example: 0 }];
    case 'IDF':
      return [{ as: 'vector', size: state.idf.size }];
    case 'MinMaxScaler':
      return [{ as: 'vector', size: state.originalMin.size }];
    case 'StandardScaler':
      return [{ as: 'vector', size: state.std.size }];
    case 'VectorIndexer':
      return [{ as: 'vector', size: state.numFeatures }];
    case 'Normalizer':
      return [{ as: 'vector' }, ...wanted];
    default:
      return [{ as: 'made' }];
  }
}

/** Of a column with these uses, if one of them shows it. */
export function sizeOf(uses: Use[]): number | undefined {
  return uses.find(({ as, size }) => as === 'vector' && size !== undefined)?.size;
}

/** An indexer's labels are its input as Spark prints it: `1` for an int, `1.0` for a double. */
function useOfLabels(labels: string[]): Use {
  const example: Scalar | undefined = labels[0];
  if (labels.length === 0) return { as: 'text' };
  if (labels.every((label) => label === 'true' || label === 'false'))
    return { as: 'boolean', example: example === 'true' };
  if (labels.every((label) => WHOLE_NUMBER.test(label))) return { as: 'digits', example };
  const printed = castColumn(numberColumn('double', labels.map(Number)), 'string');
  const doubles = labels.filter((label, row) => label === valueAt(printed, row));
  if (doubles.length === labels.length)
    return { as: 'double', example: labels.map(Number).find(Number.isFinite) };
  return { as: 'string', example, ...(doubles.length > 0 && { printed: { as: 'text', example } }) };
}
