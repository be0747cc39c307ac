/** Solves Ax = b for a symmetric A, overwriting its lower triangle. Undefined unless A is positive definite. */
export function solveCholesky(matrix: Float64Array, b: Float64Array): Float64Array | undefined {
  const size = b.length;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      if (i === j && !(rest > 0)) return undefined;
      matrix[i * size + j] = i === j ? Math.sqrt(rest) : rest / matrix[j * size + j];
    }
  }
  const x = b.slice();
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) x[i] -= matrix[i * size + k] * x[k];
    x[i] /= matrix[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    x[i] /= matrix[i * size + i];
    for (let k = 0; k < i; k++) x[k] -= matrix[i * size + k] * x[i];
  }
  return x;
}
