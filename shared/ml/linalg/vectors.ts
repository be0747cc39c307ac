export function dot(a: Float64Array, b: Float64Array): number {
  // Two running sums, so that each addition need not wait for the last.
  let i = a.length % 2;
  let even = i === 1 ? a[0] * b[0] : 0;
  let odd = 0;
  for (; i < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd;
}

export function scale(target: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
}

/** target += factor × source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** a + factor × b */
export function plusScaled(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const sum = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + factor * b[i];
  return sum;
}

export function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] * b[i];
  return result;
}

export function quotient(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] / b[i];
  return result;
}

/** Subtracts their mean from `count` values. */
export function centre(values: Float64Array, start: number, count: number): void {
  let sum = 0;
  for (let i = start; i < start + count; i++) sum += values[i];
  for (let i = start; i < start + count; i++) values[i] -= sum / count;
}

export function isZero(vector: Float64Array): boolean {
  for (let i = 0; i < vector.length; i++) if (vector[i] !== 0) return false;
  return true;
}

export function largestMagnitude(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}

export function gather(vector: Float64Array, places: readonly number[]): Float64Array {
  const picked = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) picked[i] = vector[places[i]];
  return picked;
}

/** Undoes `gather`, with zeros in the other places. */
export function scatter(picked: Float64Array, places: readonly number[], length: number): Float64Array {
  const vector = new Float64Array(length);
  for (let i = 0; i < places.length; i++) vector[places[i]] = picked[i];
  return vector;
}

export function submatrix(matrix: Float64Array, size: number, places: readonly number[]): Float64Array {
  const picked = new Float64Array(places.length ** 2);
  for (const [row, i] of places.entries())
    picked.set(gather(matrix.subarray(i * size), places), row * places.length);
  return picked;
}

export function transpose(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const value = matrix[i * size + j];
      matrix[i * size + j] = matrix[j * size + i];
      matrix[j * size + i] = value;
    }
  }
}
