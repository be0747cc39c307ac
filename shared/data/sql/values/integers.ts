// A bigint is held as a double, so past 2^53 it is the nearest double. 2^63 stands for the largest bigint.

export const INT_MAX = 2 ** 31 - 1;
export const LONG_LIMIT = 2 ** 63;

export function exactLong(value: number): bigint {
  return value >= LONG_LIMIT ? 2n ** 63n - 1n : BigInt(value);
}

export const wrapLong = (value: bigint): number => Number(BigInt.asIntN(64, value));

/** Java's conversion of a double: towards zero, stopping at the type's limits, and 0 for NaN. */
export const saturateInt = (value: number): number => Math.max(-INT_MAX - 1, Math.min(INT_MAX, value)) | 0;
export const saturateLong = (value: number): number =>
  Math.trunc(Math.max(-LONG_LIMIT, Math.min(LONG_LIMIT, value))) || 0;

export const floorMod = (value: number, divisor: number): number =>
  value - Math.floor(value / divisor) * divisor;
