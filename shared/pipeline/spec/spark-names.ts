// What Spark has and blobfit lacks, with what to do instead.
import { LEARNERS } from '../../learners/registry.ts';
import { spelling } from '../../suggest.ts';
import { METRICS, TUNABLE_METRICS } from '../../tasks/registry.ts';

function learnersOf(task?: string): string {
  const types = Object.keys(LEARNERS).filter((type) => !task || LEARNERS[type].task === task);
  return types.join(', ').replace(/, (?=\w+$)/, ' or ');
}

const insteadFor = (task: string) =>
  `For ${task} use ${learnersOf(task)}, or leave out stages to have them chosen`;
const GRID = 'grid: { regParam: [0.01, 0.1] }';
const evaluator = (metric: string) =>
  `Every run is evaluated; \`tune: { metricName: ${metric} }\` says what tuning aims at`;
const SQL = 'Compute it with SQLTransformer, or with derive under prepare';
const BEFOREHAND = 'Do that before the data reaches blobfit';

const CLASSES = {
  'NaiveBayes LinearSVC MultilayerPerceptronClassifier FMClassifier': insteadFor('classification'),
  OneVsRest: 'LogisticRegression takes more than two classes by itself',
  'IsotonicRegression AFTSurvivalRegression FMRegressor': insteadFor('regression'),
  'KMeans BisectingKMeans GaussianMixture LDA PowerIterationClustering ALS FPGrowth PrefixSpan': `It only predicts a label, with ${learnersOf()}`,
  'CrossValidator ParamGridBuilder': `Use \`tune: { numFolds: 3, ${GRID} }\` at the top level`,
  TrainValidationSplit: `Use \`tune: { trainRatio: 0.75, ${GRID} }\` at the top level`,
  BinaryClassificationEvaluator: evaluator('areaUnderROC'),
  MulticlassClassificationEvaluator: evaluator('accuracy'),
  RegressionEvaluator: evaluator('rmse'),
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
    "Leave it out, and let the learner's regParam hold back weak features",
  VectorSizeHint: 'Leave it out: sizes are taken from the data',
  'MinHashLSH BucketedRandomProjectionLSH': BEFOREHAND,
};

const BOOSTERS = [
  { library: 'LightGBM', names: /^(lightgbm|lgbm)/, params: 'Its parameters are spelt as in SynapseML' },
  {
    library: 'XGBoost',
    names: /^(spark)?xgb/,
    params:
      'There n_estimators is numIterations, eta learningRate, subsample baggingFraction, colsample_bytree featureFraction, and lambda lambdaL2',
  },
  {
    library: 'CatBoost',
    names: /^catboost/,
    params: 'There iterations is numIterations, and depth maxDepth',
  },
];

/** For names such as LightGBMClassifier, SparkXGBRegressor or XGBoostClassificationModel. */
function boosterAdvice(className: string): string | undefined {
  const booster = BOOSTERS.find(({ names }) => names.test(className));
  const kinds = [
    ...(className.includes('regress') ? [] : ['BoostedTreesClassifier']),
    ...(className.includes('classif') ? [] : ['BoostedTreesRegressor']),
  ];
  return booster && `That is ${booster.library}'s. Use ${kinds.join(' or ')}. ${booster.params}.`;
}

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

const TUNING_OPTIONS = {
  estimator: 'Leave it out: the pipeline is what is tuned',
  'estimatorParamMaps paramGrid': `Use \`tune: { ${GRID} }\``,
  evaluator: 'Give its metricName directly under tune',
  collectSubModels: "Leave it out: the report lists every candidate's score",
  foldCol: "Leave it out: a row's hash picks its fold",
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
  if (path.join() === 'tune') return find(TUNING_OPTIONS, 'an option');
  if (path[0] === 'promote' && Object.hasOwn(TUNABLE_METRICS, name) && !(name in METRICS))
    return "Only tune.metric takes it: a version's metrics do not include it.";
  const isEntry = path.length === 0 || typeof path.at(-1) === 'number';
  if (!isEntry) return path.at(-1) === 'source' ? find(READ_OPTIONS, 'an option') : undefined;
  const className = key.replace(/^.*\./, '').replace(/model$/, '');
  // GBTRegressionModel is a GBTRegressor's, but IsotonicRegressionModel an IsotonicRegression's.
  const estimator = className.replace(/classification$/, 'classifier').replace(/regression$/, 'regressor');
  return (
    boosterAdvice(className) ??
    find(CLASSES, 'a class', className) ??
    find(CLASSES, 'a class', estimator) ??
    find(STEPS, 'a step') ??
    find(READ_OPTIONS, 'an option')
  );
}
