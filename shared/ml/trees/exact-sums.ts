// A tree turns the last bit of a sum into another split. On a grid, sums are exact, and so the same in any order.

/** Rounds the values in place. No sum of them may exceed `bound` in size. Each moves by at most bound ÷ 2⁵¹. */
export function roundToGrid(values: Float64Array, bound: number): void {
  const shift = 6 * 2 ** Math.floor(Math.log2(bound));
  for (let i = 0; i < values.length; i++) values[i] = values[i] + shift - shift;
}
