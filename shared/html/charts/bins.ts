import { quantile } from '../../data/profile/distribution.ts';

/** This share at each end may be left out, where it lies so far off that it would flatten the rest. */
const TAIL = 0.005;

export interface Bin {
  from: number;
  to: number;
  rows: number;
}

/** Takes at least one value. */
export function plottedRange(sorted: Float64Array): [low: number, high: number] {
  const [lowest, low, high, highest] = [0, TAIL, 1 - TAIL, 1].map((share) => quantile(sorted, share));
  const reach = low === high ? Number.POSITIVE_INFINITY : (high - low) / 2;
  return [low - lowest > reach ? low : lowest, highest - high > reach ? high : highest];
}

/** Up to about `most` bins of one round width. Whole numbers are never split. */
export function equalBins(sorted: Float64Array, most: number): Bin[] {
  const [low, high] = plottedRange(sorted);
  const rough = high / most - low / most;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const round = unit * ([1, 2, 5].find((multiple) => multiple * unit >= rough) ?? 10);
  const width = sorted.every(Number.isInteger) ? Math.max(1, round) : round || Math.abs(low) / most || 1;
  // Without the nudge 0.3 falls short of the bin that starts at 0.3.
  const indexOf = (value: number) => Math.floor(value / width + 1e-9);
  const first = indexOf(low);
  const bins = Array.from({ length: indexOf(high) - first + 1 }, (_, i) => ({
    from: (first + i) * width,
    to: (first + i + 1) * width,
    rows: 0,
  }));
  for (let i = 0; i < sorted.length; i++) {
    const bin = bins[indexOf(sorted[i]) - first];
    if (bin) bin.rows++;
  }
  return bins;
}
