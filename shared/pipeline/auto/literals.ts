const LARGEST_INT = 2 ** 31 - 1;
const EXACT_DIGITS = 15;

/** An int or a double. Without the `D`, SQL would take a fraction for a decimal. */
export function numberLiteral(value: number): string {
  return Number.isInteger(value) && Math.abs(value) <= LARGEST_INT ? String(value) : `${value}D`;
}

export const powerOfTenBelow = (value: number) => Number(`1e${Math.floor(Math.log10(value))}`);

/** To a multiple of `step`, a power of ten, without binary noise in the last digits. */
export function roundTo(value: number, step: number, round = Math.round): number {
  const rounded = round(value / step) * step;
  const tidy = Number(rounded.toPrecision(EXACT_DIGITS));
  // Adding 0 turns -0 into 0.
  return (Math.abs(tidy - rounded) < step / 2 ? tidy : rounded) + 0;
}
