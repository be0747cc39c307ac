/** The position of the first NaN or infinity, or -1. */
export function firstNonFinite(values: Float64Array): number {
  return Number.isFinite(sumOf(values)) ? -1 : values.findIndex((value) => !Number.isFinite(value));
}

/** The position of the first infinity, or -1. */
export function firstInfinite(values: Float64Array): number {
  if (Number.isFinite(sumOf(values))) return -1;
  for (let at = 0; at < values.length; at++) if (Math.abs(values[at]) === Infinity) return at;
  return -1;
}

/** Not finite if any value isn't, and several times quicker than asking each. */
function sumOf(values: Float64Array): number {
  let sum = 0;
  let at = 0;
  for (; at < values.length % 4; at++) sum += values[at];
  for (; at < values.length; at += 4) sum += values[at] + values[at + 1] + (values[at + 2] + values[at + 3]);
  return sum;
}
