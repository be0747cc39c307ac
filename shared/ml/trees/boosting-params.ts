/** LightGBM's, as SynapseML spells them. */
export const BOOSTING_DEFAULTS = {
  numIterations: 100,
  learningRate: 0.1,
  numLeaves: 31,
  /** 0 or less is no limit. */
  maxDepth: -1,
  minDataInLeaf: 20,
  minSumHessianInLeaf: 1e-3,
  minGainToSplit: 0,
  lambdaL1: 0,
  lambdaL2: 0,
  /** No leaf's value exceeds this, before the learning rate. 0 is no limit. */
  maxDeltaStep: 0,
  maxBin: 255,
  featureFraction: 1,
  baggingFraction: 1,
  /** A new bag is drawn every so many iterations. 0 turns bagging off. */
  baggingFreq: 1,
  /** Each feature offers one threshold at random. */
  extraTrees: false,
  /** 0 is off. */
  earlyStoppingRound: 0,
  seed: 0,
  catSmooth: 10,
  catl2: 10,
  maxCatThreshold: 32,
  maxCatToOnehot: 4,
  minDataPerGroup: 100,
};

export type BoostingParams = typeof BOOSTING_DEFAULTS;
