// The fits that are compared with Spark's, as `[learner, data, params]`. synthetic.ts explains the data's names.

const TREE_SETTINGS = [
  {},
  { maxDepth: 12 },
  { maxDepth: 7, maxBins: 13, minInstancesPerNode: 8 },
  { maxDepth: 8, maxBins: 100, minWeightFractionPerNode: 0.02, minInfoGain: 0.01 },
];

const eachSetting = (learner, sets, more = () => ({})) =>
  sets.flatMap((data, i) => TREE_SETTINGS.map((params, j) => [learner, data, { ...params, ...more(i + j) }]));

const WHOLE_FOREST = { numTrees: 3, bootstrap: false, featureSubsetStrategy: 'all' };

/** Spark draws nothing at random in these. */
export const EXACT = [
  ...eachSetting(
    'DecisionTreeClassifier',
    ['mixed two 900', 'mixed three 700 whole', 'mixed six 900 real', 'words two 600 real', 'words six 600'],
    (turn) => ({ impurity: turn % 3 === 2 ? 'entropy' : 'gini' }),
  ),
  ...eachSetting('DecisionTreeRegressor', [
    'mixed whole 900',
    'mixed real 900',
    'mixed real 700 real',
    'words real 600 whole',
  ]),
  ['DecisionTreeClassifier', 'mixed two 900', { maxDepth: 0 }],
  ['DecisionTreeClassifier', 'mixed two 900', { pruneTree: false }],
  ['DecisionTreeClassifier', 'mixed two 900', { thresholds: [0.8, 0.2] }],
  ['DecisionTreeClassifier', 'mixed three 700 whole', { thresholds: [0.5, 0, 0.2] }],
  ['DecisionTreeClassifier', 'mixed three 20', {}],
  ['DecisionTreeClassifier', 'words six 600', { maxBins: 2 }],
  ['DecisionTreeClassifier', 'fine three 2000', { maxBins: 1000 }],
  ['DecisionTreeRegressor', 'fine real 2000', { maxBins: 400 }],
  ['RandomForestClassifier', 'mixed three 700 whole', WHOLE_FOREST],
  ['RandomForestClassifier', 'mixed two 900', { numTrees: 1, bootstrap: false, impurity: 'entropy' }],
  ['RandomForestRegressor', 'mixed real 900', WHOLE_FOREST],
  ['GBTClassifier', 'mixed two 900', {}],
  ['GBTClassifier', 'words two 600 real', { maxIter: 6, maxDepth: 3, stepSize: 0.5, thresholds: [0.3, 0.7] }],
  ['GBTClassifier', 'mixed two 900', { maxIter: 6, minInstancesPerNode: 20, minInfoGain: 0.005 }],
  ['GBTRegressor', 'mixed real 900', {}],
  ['GBTRegressor', 'mixed real 700 real', { maxIter: 6, maxDepth: 4, minWeightFractionPerNode: 0.03 }],
  ['GBTRegressor', 'mixed whole 900', { maxIter: 6, lossType: 'absolute', stepSize: 0.3 }],
  ['GBTRegressor', 'words real 600 whole', { maxIter: 4, maxDepth: 3, stepSize: 1 }],
];

/**
 * In these a tie between splits is decided by a last bit that differs from Spark's: that of Java's exp, or of a sum
 * of fractional weights over a subset of categories. A few new rows reach another leaf.
 */
export const TIED = [
  'GBTClassifier {} on mixed two 900',
  'DecisionTreeClassifier {"maxDepth":12,"impurity":"gini"} on mixed six 900 real',
];

/** In these it draws rows, features, or the sample for its thresholds. */
export const RANDOM = [
  ['RandomForestClassifier', 'mixed two 900', {}],
  ['RandomForestClassifier', 'words six 600', { subsamplingRate: 0.5, featureSubsetStrategy: '0.4' }],
  ['RandomForestRegressor', 'mixed real 700 real', {}],
  [
    'RandomForestRegressor',
    'mixed real 900',
    { bootstrap: false, subsamplingRate: 0.3, featureSubsetStrategy: 'log2' },
  ],
  [
    'GBTClassifier',
    'mixed two 900',
    { maxIter: 4, maxDepth: 3, subsamplingRate: 0.6, featureSubsetStrategy: 'sqrt' },
  ],
  ['DecisionTreeRegressor', 'mixed real 12000', { maxDepth: 4 }],
];
/** Far apart, since Spark adds a tree's number to the seed. */
export const SEEDS = [100, 200, 300, 400, 500, 600, 700, 800];
/** How many new rows a test loss is taken on. */
export const TEST_ROWS = 1500;

export const nameOf = ([learner, data, params]) => `${learner} ${JSON.stringify(params)} on ${data}`;
