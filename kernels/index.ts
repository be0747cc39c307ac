// AssemblyScript, compiled by scripts/compile-wasm.js. Every array is an address in the caller's memory, and each
// kernel has a JavaScript reference implementation in shared/, which also serves small inputs. Parquet's are tested
// against parquet-wasm.

export { addBinomial } from './binomial';
export { countWords } from './count-words';
export { centreRuns, dot, factorCholesky, multiply, plusScaled, solveFactored } from './dense';
export { addHessianProduct, addSoftmaxHessianProduct } from './hessian-product';
export { addMoments, addOnes } from './moments';
export { addMultinomial, softmaxRows } from './multinomial';
export { lookUpEntries, unpackRuns } from './parquet-runs';
export { scoreTrees } from './score-trees';
export { splitRecords } from './split-records';
export { unsnappy } from './unsnappy';
