// Tail probabilities, to about 14 digits. Each is a continued fraction, or a series where that converges slowly.
const PRECISION = 1e-16;
const TINY = 1e-300;
const MOST_TERMS = 100_000;
/** Nearer to 0, the normal tail's fraction needs hundreds of terms. */
const SERIES_BELOW = 2.5;
const STIRLING_FROM = 15;

export const normalDensity = (z: number) => Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);

export function normalCdf(z: number): number {
  const distance = Math.abs(z);
  if (distance < SERIES_BELOW) {
    let total = z;
    for (let [term, k] = [z, 3]; Math.abs(term) > PRECISION * Math.abs(total); k += 2) {
      term *= (z * z) / k;
      total += term;
    }
    return 0.5 + normalDensity(z) * total;
  }
  const density = normalDensity(z);
  const tail = density > 0 ? density / continuedFraction(distance, (k) => k, distance) : density;
  return z < 0 ? tail : 1 - tail;
}

/** By Newton's method on the logarithm of the tail, which is concave, so that no step goes astray. */
export function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  let z = -Math.sqrt(-2 * Math.log(probability));
  for (let step = Infinity; Math.abs(step) > 1e-10; z -= step) {
    const tail = normalCdf(z);
    step = (Math.log(tail / probability) * tail) / normalDensity(z);
  }
  return z;
}

/** The chance that Student's t lies further from 0 than this. With infinite freedom, that a normal does. */
export function twoSidedP(t: number, freedom: number): number {
  if (freedom === Infinity) return 2 * normalCdf(-Math.abs(t));
  const [a, ratio] = [freedom / 2, (t * t) / freedom];
  if (ratio === Infinity) return 0;
  // The incomplete beta function I_x(a, ½), and by symmetry its complement.
  const [x, rest] = [1 / (1 + ratio), ratio / (1 + ratio)];
  const front = Math.exp(logGammaRatio(a) - a * Math.log1p(ratio)) * Math.sqrt(rest / Math.PI);
  return x < (a + 1) / (a + 2.5)
    ? front / (a * betaFraction(x, a, 0.5))
    : 1 - (2 * front) / betaFraction(rest, 0.5, a);
}

/** log Γ(a + ½) − log Γ(a), from Stirling's series. */
function logGammaRatio(a: number): number {
  if (a < STIRLING_FROM) return logGammaRatio(a + 1) - Math.log1p(0.5 / a);
  const correction = (x: number) =>
    (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * x * x)) / (x * x)) / (x * x)) / x;
  return a * Math.log1p(0.5 / a) + 0.5 * Math.log(a) - 0.5 + correction(a + 0.5) - correction(a);
}

function betaFraction(x: number, a: number, b: number): number {
  const numerator = (k: number) => {
    const m = k >> 1;
    return (x * (k % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + k - 1) * (a + k));
  };
  return continuedFraction(1, numerator, 1);
}

/** first + n(1) / (denominator + n(2) / (denominator + …)), by Lentz's method. */
function continuedFraction(first: number, numerator: (k: number) => number, denominator: number): number {
  let [value, upper, lower] = [first, first, 0];
  for (let k = 1; k < MOST_TERMS; k++) {
    lower = 1 / (denominator + numerator(k) * lower || TINY);
    upper = denominator + numerator(k) / upper || TINY;
    value *= upper * lower;
    if (Math.abs(upper * lower - 1) <= 2 * Number.EPSILON) break;
  }
  return value;
}
