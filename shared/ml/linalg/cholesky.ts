import { addressOf, workspace } from '../../engine/wasm/workspace.ts';

/** A smaller matrix is factored before the kernel would have been compiled. */
const KERNEL_SIZE = 64;

/** Overwrites the lower triangle of a symmetric A with the L of A = LLᵀ. False unless A is positive definite. */
export function factorCholesky(matrix: Float64Array, size: number): boolean {
  return size < KERNEL_SIZE ? factorInJavaScript(matrix, size) : factorInWasm(matrix, size);
}

export function factorInWasm(matrix: Float64Array, size: number): boolean {
  const { kernels, arrays } = workspace({ matrix: [Float64Array, matrix.length] });
  arrays.matrix.set(matrix);
  const isDefinite = kernels.factorCholesky(addressOf(arrays.matrix), size) === 1;
  matrix.set(arrays.matrix);
  return isDefinite;
}

/** The reference implementation. */
export function factorInJavaScript(matrix: Float64Array, size: number): boolean {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      if (i === j && !(rest > 0)) return false;
      matrix[i * size + j] = i === j ? Math.sqrt(rest) : rest / matrix[j * size + j];
    }
  }
  return true;
}

/** L⁻¹b, in place. */
export function solveLower(factor: Float64Array, x: Float64Array): Float64Array {
  const size = x.length;
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) x[i] -= factor[i * size + k] * x[k];
    x[i] /= factor[i * size + i];
  }
  return x;
}

/** Solves Ax = b for a symmetric A, overwriting its lower triangle. Undefined unless A is positive definite. */
export function solveCholesky(matrix: Float64Array, b: Float64Array): Float64Array | undefined {
  return factorCholesky(matrix, b.length) ? solveFactored(matrix, b.slice()) : undefined;
}

/** (LLᵀ)⁻¹b, in place. */
export function solveFactored(factor: Float64Array, x: Float64Array): Float64Array {
  const size = x.length;
  solveLower(factor, x);
  for (let i = size - 1; i >= 0; i--) {
    x[i] /= factor[i * size + i];
    for (let k = 0; k < i; k++) x[k] -= factor[i * size + k] * x[i];
  }
  return x;
}
