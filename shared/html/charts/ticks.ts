// Labels for an axis of numbers that stay short, whatever the numbers' size.

const PLAIN = { least: 0.01, most: 10_000 };
/** Beyond these the SI prefixes are known to few. */
const PREFIXED = { least: 1, most: 1e15 };
/** Values that differ only in their later digits are shown as differences from a round one. */
const NARROWEST_RANGE = 0.01;
const TICKS = 5;

export interface NumberTicks {
  scale: { tickFormat?: string | ((value: number) => string) };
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
  if (size === 0 || (size >= PLAIN.least && size < PLAIN.most)) return { scale: {}, suffix: '' };
  return { scale: { tickFormat: size >= PREFIXED.least && size < PREFIXED.most ? '~s' : brief }, suffix: '' };
}

function brief(value: number): string {
  const [rounded, size] = [Number(value.toPrecision(3)), Math.abs(value)];
  const isPlain = size === 0 || (size >= PLAIN.least && size < PLAIN.most);
  return (isPlain ? String(rounded) : rounded.toExponential()).replace(/^-/, '−');
}
