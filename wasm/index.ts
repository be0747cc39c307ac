// AssemblyScript, compiled by scripts/compile-wasm.js. Every array is an address in the caller's memory, and each
// kernel has a plain twin in shared/ that serves small inputs and is its test oracle.

export { assembleRows } from './assemble';
export { addBinomial } from './binomial';
export { countWords } from './count-words';
export { hashRows } from './draw';
export { groupSorted } from './group-scores';
export { markOutside } from './mark-outside';
export { addMoments } from './moments';
export { sortDoubles } from './sort';
export { splitRecords } from './split-records';
export { widenBytes } from './widen';
