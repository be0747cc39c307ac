import { DRAW_RANGE, drawForRows, mix, rowsDrawnBelow } from './draw.ts';
import { keepOnly, type Rows, takeFrom } from './rows.ts';
import type { SampleOptions } from './steps.ts';

/** As in Spark: each row is kept with that probability or, with replacement, a Poisson number of times. */
export function sample(
  rows: Rows,
  { fraction, withReplacement, seed }: SampleOptions,
  file: string,
  ordinal: number,
): Rows {
  const draws = drawForRows({ purpose: `sample ${ordinal}`, seed, file }, rows.numbers, rows.copies);
  if (!withReplacement) return keepOnly(rows, rowsDrawnBelow(draws, fraction).below);

  const limits = poissonLimits(fraction);
  const counts = draws.map((draw) => {
    let count = 0;
    while (draw >= limits[count]) count++;
    return count;
  });
  const taken = new Uint32Array(counts.reduce((total, count) => total + count, 0));
  const copies = new Int32Array(taken.length);
  for (let row = 0, at = 0; row < counts.length; row++) {
    for (let copy = 0; copy < counts[row]; copy++, at++) {
      taken[at] = row;
      copies[at] = mix((rows.copies?.[row] ?? 0) + 1) + copy;
    }
  }
  return { ...takeFrom({ ...rows, copies: undefined }, taken), copies };
}

/** The Poisson distribution function, on the scale of a draw. */
function poissonLimits(mean: number): Float64Array {
  const limits: number[] = [];
  let probability = Math.exp(-mean);
  for (let total = probability; total < 1 - 1 / DRAW_RANGE; total += probability) {
    limits.push(total * DRAW_RANGE);
    probability *= mean / limits.length;
  }
  return Float64Array.from([...limits, DRAW_RANGE]);
}
