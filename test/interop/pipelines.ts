// Pipelines to train on the synthetic rows and export. Between them they have every stage.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { readModel } from '../../local/runner/model-folder.ts';
import { Predictor } from '../../shared/model/predictor.ts';
import { blobfitJson } from '../support/command.ts';
import { SCHEMA, STRANGE_ROWS, TRAINING_ROWS, USUAL_ROWS } from './synthetic.ts';

const pair = (inputCol, outputCol, params = {}) => ({ inputCol, outputCol, ...params });
const pairs = (inputCols, suffix, params = {}) => ({
  inputCols,
  outputCols: inputCols.map((name) => name + suffix),
  ...params,
});
const assemble = (inputCols, outputCol = 'features') => ({ VectorAssembler: { inputCols, outputCol } });
const logistic = (params = {}) => ({ LogisticRegression: { regParam: 0.01, ...params } });

/** `onnx: false` where a stage works on text; `strict` where strange rows are refused. */
export const EXPORT_CASES = {
  text: {
    onnx: false,
    pipeline: {
      label: 'answer',
      positive: 'no',
      stages: [
        { Tokenizer: pair('note', 'words') },
        { HashingTF: pair('words', 'hashed') },
        { HashingTF: pair('words', 'old', { numFeatures: 50, binary: true, spark2Hash: true }) },
        { RegexTokenizer: pair('note', 'terms', { pattern: '[\\s,]+', minTokenLength: 2 }) },
        { StopWordsRemover: pair('terms', 'kept') },
        { NGram: pair('kept', 'pairs') },
        { CountVectorizer: pair('pairs', 'counts', { minDF: 2 }) },
        { IDF: pair('counts', 'weighted') },
        { Normalizer: pair('weighted', 'unit') },
        assemble(['hashed', 'old', 'unit']),
        logistic({ threshold: 0.3 }),
      ],
    },
  },
  categories: {
    pipeline: {
      label: 'label',
      stages: [
        { StringIndexer: pairs(['city', 'flag', 'rating'], 'Index') },
        { StringIndexer: pair('shop', 'shopIndex', { handleInvalid: 'keep', minFrequency: 5 }) },
        { StringIndexer: pair('holes', 'holesIndex', { handleInvalid: 'skip' }) },
        { OneHotEncoder: pairs(['cityIndex', 'flagIndex', 'holesIndex', 'code'], 'Vec') },
        { OneHotEncoder: pairs(['shopIndex', 'cityIndex', 'code'], 'Kept', { handleInvalid: 'keep' }) },
        { OneHotEncoder: pair('ratingIndex', 'all.ratings', { dropLast: false }) },
        assemble(
          [
            ...[
              'cityIndexVec',
              'flagIndexVec',
              'holesIndexVec',
              'codeVec',
              'shopIndexKept',
              'cityIndexKept',
              'codeKept',
            ],
            ...['all.ratings', 'ratingIndex', 'flag', 'x'],
          ],
          'inputs',
        ),
        logistic({ featuresCol: 'inputs', predictionCol: 'guess', probabilityCol: 'odds', threshold: 0.6 }),
        { IndexToString: pair('guess', 'verdict', { labels: ['off', 'on'] }) },
      ],
    },
  },
  numbers: {
    pipeline: {
      label: 'grade',
      stages: [
        { Imputer: { inputCols: ['gappy', 'holes'], outputCols: ['gappy', 'filled'] } },
        { Imputer: pair('count', 'counted', { strategy: 'median', missingValue: 0 }) },
        { Bucketizer: pair('x', 'band', { splits: [-Infinity, -1, 0, 1.5, Infinity] }) },
        { QuantileDiscretizer: pair('huge', 'quartile', { numBuckets: 4 }) },
        { OneHotEncoder: pair('band', 'bands') },
        assemble(['gappy', 'filled', 'counted', 'huge', 'rating', 'code'], 'raw'),
        { StandardScaler: pair('raw', 'standard', { withMean: true }) },
        { MinMaxScaler: pair('raw', 'ranged', { min: -1, max: 3 }) },
        { Normalizer: pair('standard', 'taxicab', { p: 1 }) },
        { Normalizer: pair('ranged', 'peak', { p: Infinity }) },
        { VectorIndexer: pair('raw', 'indexed', { maxCategories: 4 }) },
        { VectorIndexer: pair('raw', 'indexedKept', { maxCategories: 4, handleInvalid: 'keep' }) },
        assemble(['bands', 'quartile', 'taxicab', 'peak', 'indexed', 'indexedKept']),
        logistic({ thresholds: [0.2, 0.5, 0.3] }),
      ],
    },
  },
  formula: {
    pipeline: {
      prepare: [
        { derive: { count: 'count * 1.5', hour: 'hour(at)' } },
        { derive: { count: '`count` + hour + hour(at) + extract(hour FROM at) -- twice shadowed' } },
        { derive: { gappy: "CASE WHEN hour < 12 THEN 'am' ELSE 'pm' END", 'odd `name`.': 'x * x' } },
      ],
      stages: [
        { Bucketizer: pair('x', 'band', { splits: [-10, 0, 1, 10] }) },
        assemble(['x', 'count'], 'pair'),
        { StandardScaler: pair('pair', 'scaled') },
        {
          RFormula: {
            formula: 'grade ~ city * x + shop + gappy:city:band + scaled:flag + count + `odd ``name``.` - 1',
          },
        },
        logistic({ elasticNetParam: 0.3 }),
      ],
    },
  },
  sql: {
    pipeline: {
      label: 'label + 1',
      stages: [
        {
          SQLTransformer: {
            statement: `SELECT least(greatest(coalesce(gappy, 50), 5), 100) AS x, x old, gappy IS NULL AS gap,
              signum(x) * log1p(abs(x)) AS soft, coalesce(count / holes, -1) ratio, int(x) AS whole,
              CASE WHEN holes IN (1, 2) OR NOT flag THEN 1.5 WHEN holes BETWEEN 3 AND 5 AND x != 0 THEN 2 ELSE 0 END AS c,
              coalesce(string(holes), '(missing)') AS hole, coalesce(city, 'Oslo') AS city
              FROM __THIS__ WHERE x > -2.5`,
          },
        },
        {
          RFormula: {
            formula: '~ x + old + gap + soft + ratio + whole + c + hole + city',
            handleInvalid: 'keep',
          },
        },
        logistic(),
      ],
    },
  },
  strict: {
    strict: true,
    pipeline: {
      label: 'flag',
      stages: [
        { StringIndexer: pair('city', 'index', { handleInvalid: 'error', maxCategories: 10 }) },
        { OneHotEncoder: pair('index', 'vector', { handleInvalid: 'error' }) },
        assemble(['vector', 'x']),
        logistic({ family: 'multinomial' }),
      ],
    },
  },
  automatic: {
    onnx: false,
    pipeline: { label: 'answer', ignore: ['label', 'grade'], stages: ['LogisticRegression'] },
  },
  'automatic-table': {
    pipeline: { label: 'grade', ignore: ['label', 'answer', 'note', 'at'], stages: ['LogisticRegression'] },
  },
};

export function toCsv(rows) {
  const cell = (value) => (typeof value === 'string' ? `"${value}"` : (value ?? ''));
  return [Object.keys(SCHEMA), ...rows.map((row) => Object.values(row).map(cell))]
    .map((cells) => `${cells.join(',')}\n`)
    .join('');
}

/** Trains with the built command, in a folder of its own below `root`. */
export async function trainCase(root, name, { pipeline, strict } = EXPORT_CASES[name]) {
  const folder = join(root, name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'rows.csv'), toCsv(TRAINING_ROWS));
  writeFileSync(
    join(folder, `${name}.yaml`),
    stringify({ source: { types: SCHEMA }, split: 'none', ...pipeline }),
  );
  await blobfitJson(['train', `${name}.yaml`, '--data', 'rows.csv', '--out', '.'], { cwd: folder });
  return {
    folder,
    predictor: new Predictor(await readModel(folder)),
    rows: strict ? USUAL_ROWS : STRANGE_ROWS,
  };
}
