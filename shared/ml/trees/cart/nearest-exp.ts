// Java's exp on x86 nearly always gives the nearest double, and JavaScript's is a bit off in one case of ten. That
// bit decides ties between a boosted tree's splits. This is Tang's method: 2^(k/64) from a table, times a short series.

const STEPS = 64;
/** ln 2, as a part whose multiples are exact and the rest. */
const [LN2_HIGH, LN2_LOW] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const LARGEST_EXPONENT = 700;

/** 2^(step/64) as two doubles, by six square roots in fixed point. */
function power(step: number): [high: number, low: number] {
  const bits = 120n;
  let root = 1n << (bits + BigInt(step));
  for (let span = STEPS; span > 1; span /= 2) {
    const square = root << bits;
    root = BigInt(Math.floor(Math.sqrt(Number(square))));
    for (let pass = 0; pass < 2; pass++) root = (root + square / root) >> 1n;
  }
  const high = Number(root);
  return [high / 2 ** Number(bits), Number(root - BigInt(high)) / 2 ** Number(bits)];
}

let powers: Float64Array | undefined;

export function nearestExp(x: number): number {
  if (!(Math.abs(x) < LARGEST_EXPONENT)) return Math.exp(x);
  powers ??= Float64Array.from(Array.from({ length: STEPS }, (_, step) => power(step)).flat());
  const steps = Math.round(x * STEPS * Math.LOG2E);
  const r = x - (steps / STEPS) * LN2_HIGH - (steps / STEPS) * LN2_LOW;
  const series = r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r / 720))));
  const step = steps & (STEPS - 1);
  const [high, low] = [powers[2 * step], powers[2 * step + 1]];
  return (high + (low + high * (r + series))) * 2 ** ((steps - step) / STEPS);
}
