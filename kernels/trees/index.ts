// The kernels that grow trees. They run in an Arena, whose memory threads share, so none may keep anything in the
// module's own. Their JavaScript reference implementations are in test/ml/trees/reference.ts.

export { binDense, writeGuide } from './bins';
export { drawCopies, fillClassSums, fillLabelSums, listSampled, logisticResiduals } from './cart';
export { addHistogram, buildHistogram, fillZeroBins, subtractHistogram } from './histograms';
export { deriveBinomial, deriveSoftmax } from './log-loss';
export { copyRows, markRows, splitRows, transposeBytes } from './partition';
export { addLeaves, addToMargins, drawBag, roundPairs } from './rows';
export { findThreshold } from './thresholds';
