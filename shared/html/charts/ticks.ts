// Labels for an axis of numbers that stay short, whatever the numbers' size.

const PLAIN = { least: 0.01, most: 10_000 };
const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P'];
/** Values that differ only in their later digits are shown as differences from a round one. */
const NARROWEST_RANGE = 0.01;
const TICKS = 5;
const DIGITS = 4;

export interface NumberTicks {
  scale: { ticks?: number; tickFormat?(value: number): string };
  /** For the end of the axis's label. */
  suffix: string;
}

export function numberTicks([low, high]: readonly number[]): NumberTicks {
  const size = Math.max(-low, high);
  const range = high - low;
  if (range > 0 && range < NARROWEST_RANGE * size && (size >= PLAIN.most || range < 1)) {
    const step = 10 ** Math.ceil(Math.log10(range));
    const origin = Number((Math.round(low / step) * step).toPrecision(15));
    const unit = 10 ** Math.floor(Math.log10(range / TICKS));
    const tickFormat = (value: number) => brief(Math.round((value - origin) / unit) * unit);
    return { scale: { tickFormat }, suffix: ` ${origin < 0 ? '+' : '−'} ${Math.abs(origin)}` };
  }
  const isPlain = size === 0 || (size >= PLAIN.least && size < PLAIN.most);
  // With signs, long labels would touch.
  const fewer = low < 0 && (!isPlain || size >= 1000) && { ticks: TICKS - 1 };
  return { scale: { ...fewer, ...(!isPlain && { tickFormat: brief }) }, suffix: '' };
}

/** Such as 0.25, 15k or 2e-7. */
function brief(value: number): string {
  if (value === 0) return '0';
  const size = Number(Math.abs(value).toPrecision(DIGITS));
  const thousands = Math.max(0, Math.floor(Math.log10(size) / 3));
  const text =
    size >= PLAIN.least && thousands < PREFIXES.length
      ? Number((size / 1000 ** thousands).toPrecision(DIGITS)) + PREFIXES[thousands]
      : size.toExponential();
  return value < 0 ? `−${text}` : text;
}
