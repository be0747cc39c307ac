/** Overwrites the lower triangle of a symmetric A with the L of A = LLᵀ. False unless A is positive definite. */
export function factorCholesky(matrix: Float64Array, size: number): boolean {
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
  const size = b.length;
  if (!factorCholesky(matrix, size)) return undefined;
  const x = solveLower(matrix, b.slice());
  for (let i = size - 1; i >= 0; i--) {
    x[i] /= matrix[i * size + i];
    for (let k = 0; k < i; k++) x[k] -= matrix[i * size + k] * x[i];
  }
  return x;
}
