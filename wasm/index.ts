// AssemblyScript, compiled by scripts/compile-wasm.js. Every array is an address in the caller's memory, and each
// kernel has a plain twin in shared/ that serves small inputs and is its test oracle.
export { addBinomial } from './binomial';
export { countWords } from './count-words';
export { addMoments } from './moments';
export { splitRecords } from './split-records';
export { widenBytes } from './widen';
