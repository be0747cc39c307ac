// What Spark has and blobfit lacks, with what to do instead.
import { spelling } from '../../suggest.ts';

const CLASSIFIER =
  'Its one classifier is LogisticRegression: use that, or leave out stages to have them chosen';
const SQL = 'Compute it with SQLTransformer, or with derive under prepare';
const BEFOREHAND = 'Do that before the data reaches blobfit';

const CLASSES = {
  'RandomForestClassifier GBTClassifier DecisionTreeClassifier NaiveBayes LinearSVC MultilayerPerceptronClassifier FMClassifier':
    CLASSIFIER,
  OneVsRest: 'LogisticRegression takes more than two classes by itself',
  'LinearRegression GeneralizedLinearRegression RandomForestRegressor GBTRegressor DecisionTreeRegressor IsotonicRegression AFTSurvivalRegression FMRegressor':
    'It predicts classes, not quantities: use LogisticRegression, with a label such as `price > 100`',
  'KMeans BisectingKMeans GaussianMixture LDA PowerIterationClustering ALS FPGrowth PrefixSpan':
    'It only predicts the class of a label, with LogisticRegression',
  'CrossValidator TrainValidationSplit ParamGridBuilder':
    'Use `tune: { folds: 5, grid: { regParam: [0.01, 0.1] } }` at the top level',
  'BinaryClassificationEvaluator MulticlassClassificationEvaluator':
    'Every run is evaluated; `tune: { metric: auc }` says what tuning aims at',
  Pipeline: 'List its stages directly under stages',
  'MaxAbsScaler RobustScaler': 'Use StandardScaler or MinMaxScaler',
  Binarizer: 'Use Bucketizer, or derive a condition such as `x > 0.5` under prepare',
  'Interaction PolynomialExpansion':
    'Use RFormula, where `a:b` is a product, or derive the products under prepare',
  'ElementwiseProduct DCT': SQL,
  'FeatureHasher TargetEncoder': 'Use StringIndexer and then OneHotEncoder',
  OneHotEncoderEstimator: 'Use OneHotEncoder, as Spark 3 calls it',
  Word2Vec: 'Use CountVectorizer or HashingTF, and then IDF',
  'PCA ChiSqSelector UnivariateFeatureSelector VarianceThresholdSelector VectorSlicer':
    "Leave it out, and let LogisticRegression's regParam and elasticNetParam hold back weak features",
  VectorSizeHint: 'Leave it out: sizes are taken from the data',
  'MinHashLSH BucketedRandomProjectionLSH': BEFOREHAND,
};

const STEPS = {
  dropna: 'Use `filter: a IS NOT NULL AND b IS NOT NULL` under prepare',
  fillna: 'Use `derive: { a: "coalesce(a, 0)" }` under prepare, or the stage Imputer',
  where: 'Use `filter` under prepare',
  'withColumn withColumns withColumnRenamed selectExpr cast replace':
    'Use `derive: { name: expression }` under prepare',
  select: 'List the columns under `features` at the top level',
  drop: 'List the columns under `ignore` at the top level',
  'limit sampleBy': 'Use `sample: { fraction: 0.1 }` or `filter` under prepare',
  randomSplit: 'Use `split: { train: 0.7, seed: 42 }` at the top level',
  'union unionByName': 'Put the files in one folder',
  'dropDuplicates distinct join groupBy agg pivot explode': BEFOREHAND,
  'orderBy sort cache persist repartition coalesce': 'Leave it out: training has no need of it',
};

const READ_OPTIONS = {
  sep: 'Use `source: { delimiter: … }`',
  schema: 'Use `source: { types: { name: type } }`',
  mode: 'Use `source: { badRows: skip }` to leave out rows that cannot be read',
  'dateFormat timestampFormat':
    'Use `source: { dateOrder: dmy }`, or derive to_date(text, pattern) under prepare',
  'inferSchema multiLine format': 'Leave it out: that is told from the files',
};

/** `path` is where the name was met. A step's or an option's name is an ordinary word anywhere else. */
export function sparkAdvice(name: string, path: readonly PropertyKey[]): string | undefined {
  const key = spelling(name);
  const find = (table: Record<string, string>, what: string, wanted = key) => {
    const advice = Object.entries(table).find(([names]) =>
      names.split(' ').map(spelling).includes(wanted),
    )?.[1];
    return advice && `That is ${what} of Spark's that blobfit does not have. ${advice}.`;
  };
  const isEntry = path.length === 0 || typeof path.at(-1) === 'number';
  if (!isEntry) return path.at(-1) === 'source' ? find(READ_OPTIONS, 'an option') : undefined;
  const className = key
    .replace(/^.*\./, '')
    .replace(/(classification)?model$/, (_, kind) => (kind ? 'classifier' : ''));
  return find(CLASSES, 'a class', className) ?? find(STEPS, 'a step') ?? find(READ_OPTIONS, 'an option');
}
